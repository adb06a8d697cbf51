// A link that holds a program and its deck. They lie after the #, so no server sees them.

import { compressToEncodedURIComponent, decompressFromEncodedURIComponent } from "lz-string";

export interface Work {
  program: string;
  deck: string;
}

export function toFragment({ program, deck }: Work): string {
  return "#" + compressToEncodedURIComponent(JSON.stringify([program, deck]));
}

/** Gives nothing for a fragment that is damaged. */
export function fromFragment(fragment: string): Work | undefined {
  try {
    const [program, deck]: unknown[] = JSON.parse(decompressFromEncodedURIComponent(fragment.slice(1)));
    return typeof program === "string" && typeof deck === "string" ? { program, deck } : undefined;
  } catch {
    return undefined;
  }
}

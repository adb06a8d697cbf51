"""A student's session with `nucleus lsp`, through a client that we did not write."""

import asyncio
import os
from collections.abc import AsyncIterator, Callable
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.workspace import TextDocument
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

PROGRAM = """\
$ Fills an array with the squares, 0² to 9². $
INTEGER I;
INTEGER ARRAY SQUARE[9];
PROCEDURE MAIN;
  J := 0;
  WHILE I ≤ 10 DO
    SQUARE[I] := I * I;
    I := I + 1;
  ELIHW;
  ASSERT ALL(K IN 0..9, SQUARE[K] = K * K);
EXIT;
START MAIN
"""

# Only a server that hangs takes this long.
PATIENCE_SECONDS = 300


@pytest_lsp.fixture(  # type: ignore[untyped-decorator]
    params=["neovim", "visual_studio_code", "emacs"],
    config=ClientServerConfig(server_command=[os.environ["NUCLEUS"], "lsp"]),
)
async def client(request: pytest.FixtureRequest, lsp_client: LanguageClient) -> AsyncIterator[None]:
    for method in (types.CLIENT_REGISTER_CAPABILITY, types.WORKSPACE_INLAY_HINT_REFRESH):
        lsp_client.feature(method)(lambda _: None)
    capabilities = client_capabilities(request.param)
    # The document below counts in UTF-16, which a client that names no other encoding gets.
    capabilities.general = None
    await lsp_client.initialize_session(types.InitializeParams(capabilities=capabilities))
    yield
    await lsp_client.shutdown_session()


class Editor:
    """One open file, whose text is kept by the client's library."""

    def __init__(self, client: LanguageClient, path: Path, text: str) -> None:
        self.client = client
        self.uri = path.as_uri()
        self.identifier = types.TextDocumentIdentifier(self.uri)
        self.document = TextDocument(self.uri, text)
        self.version = 1
        item = types.TextDocumentItem(self.uri, "nucleus", self.version, text)
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        client.feature(types.WORKSPACE_APPLY_EDIT)(lambda request: self.apply(request.edit))

    def find(self, text: str) -> types.Range:
        number, line = next(each for each in enumerate(self.document.lines) if text in each[1])
        start = line.index(text)
        return types.Range(types.Position(number, start), types.Position(number, start + len(text)))

    def change(self, where: types.Range, text: str) -> None:
        change = types.TextDocumentContentChangePartial(range=where, text=text)
        self.document.apply_change(change)
        self.version += 1
        identifier = types.VersionedTextDocumentIdentifier(version=self.version, uri=self.uri)
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(identifier, [change])
        )

    def apply(self, edit: types.WorkspaceEdit) -> types.ApplyWorkspaceEditResult:
        edits: list[object] = list((edit.changes or {}).get(self.uri, []))
        for change in edit.document_changes or []:
            assert isinstance(change, types.TextDocumentEdit)
            assert change.text_document.version == self.version
            edits.extend(change.edits)
        for each in reversed(edits):
            assert isinstance(each, types.TextEdit | types.AnnotatedTextEdit)
            self.change(each.range, each.new_text)
        return types.ApplyWorkspaceEditResult(applied=True)

    def diagnostics(self) -> list[types.Diagnostic]:
        return list(self.client.diagnostics.get(self.uri, []))

    async def sees(self, code: str) -> types.Diagnostic:
        await until(lambda: any(each.code == code for each in self.diagnostics()))
        return next(each for each in self.diagnostics() if each.code == code)

    async def infer_at(self, where: types.Range) -> None:
        context = types.CodeActionContext(self.diagnostics())
        actions = await self.client.text_document_code_action_async(
            types.CodeActionParams(self.identifier, where, context)
        )
        assert actions and isinstance(actions[0], types.Command)
        command, version = actions[0], self.version
        await self.client.workspace_execute_command_async(
            types.ExecuteCommandParams(command.command, command.arguments)
        )
        await until(lambda: self.version > version)

    async def hints(self) -> list[str]:
        whole = types.Range(types.Position(0, 0), types.Position(len(self.document.lines), 0))
        hints = await self.client.text_document_inlay_hint_async(
            types.InlayHintParams(self.identifier, whole)
        )
        return [str(hint.label) for hint in hints or []]


async def until(is_so: Callable[[], bool]) -> None:
    async with asyncio.timeout(PATIENCE_SECONDS):
        while not is_so():
            await asyncio.sleep(0.05)


async def test_from_an_error_to_a_proof(client: LanguageClient, tmp_path: Path) -> None:
    editor = Editor(client, tmp_path / "squares.nuc", PROGRAM)

    error = await editor.sees("undefined-variable")
    assert error.range == editor.find("J")
    editor.change(error.range, "I")

    # The loop goes one cell too far, which shows once it has an invariant.
    await editor.sees("missing-invariant")
    editor.change(editor.find("WHILE"), "ASSERT I ≥ 0; WHILE")
    refutation = await editor.sees("refuted")
    assert refutation.range.start.line == editor.find("SQUARE[I]").start.line
    assert "I = 10" in refutation.message and "on the empty deck" in refutation.message

    editor.change(editor.find("ASSERT I ≥ 0; WHILE I ≤ 10"), "WHILE I ≤ 9")
    loop = await editor.sees("missing-invariant")
    await editor.infer_at(loop.range)
    assert editor.document.source.count("ASSERT") > 1

    await until(lambda: any("squares.nuc: proved" in each.message for each in client.log_messages))
    assert editor.diagnostics() == []
    assert "⊢ proved" in await editor.hints()
    assert not [each for each in client.messages if each.type == types.MessageType.Error]

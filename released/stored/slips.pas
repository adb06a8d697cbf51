program slips(output);
var n, total: integer;
const limit = 10;
begin
  total := 0
  for n := 1 to limit do
    if odd(n) then total := total + n;
    else total = total - n;
  writeln(total)
end.

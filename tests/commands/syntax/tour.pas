program tour(input, output);
{ Uses every form of ISO 7185 level 1, with each alternative spelling. *)
label 1, 9999;
const
  size = 10; least = -size; half = +0.5; tiny = 1e-9;
  quote = ''''; greeting = 'It''s { no comment }';
type
  index = 1..size; signed = -size..+size; letter = 'a'..'z'; span = least..size;
  colour = (red, green, blue);
  link = ^node; other = @node;
  grid = packed array (.index, colour.) of array [(off, on)] of real;
  letters = packed set of letter;
  log = file of record end;
  node = record
    key, count: integer;
    next: link;
    case shade: colour of
      red, green: (weight: real; case boolean of true: (); false: (mark: char;););
      blue: ();
  end;
var
  head: link;
  table: grid;
  seen: letters;
  i, j: integer;
  forward, write: boolean;

function sum(var row: array [low..high: integer] of real): real; forward;

procedure show(title: packed array [first..last: integer] of char;
               cells: array [a..b: index; c..d: colour] of array [e..f: integer] of real);
begin
  writeln(title, ':', cells[a, c][e]:8:2, last - first + 1:3)
end;

procedure apply(procedure visit(n: link); function keep(k: integer): boolean; function any: char);
  var at: link;
  procedure step; begin at := at^.next end;
begin
  at := head;
  while at <> nil do
    begin
      if keep(at@.key) then visit(at) else if any = quote then goto 9999 else;
      step
    end
end;

function sum;
  var k: integer; total: real;
begin
  total := 0;
  for k := high downto low do total := total + row(.k.);
  sum := total
end;

BEGIN
  1: new(head, red, true);
  With head^, next^ Do begin key := 42 div 5 mod 3; count := -(key * 2) end;
  seen := ['a'..'c', 'x'] + [] - [chr(i)..'z'];
  repeat
    i := i + 1;;
    forward := not (i >= size) and not write or ('b' in seen);
    table[i, red][off] := i / 2.5E+1
  until (i > j) = (j <= 1);
  for j := 1 to size do
    case j mod 3 of
      0: ;
      1, +2, least: if j < 2 then goto 1;
    end;
  (* A brace closes this too. }
  9999:
END.

/* The tokens of syntax/fscan/specs/nucleus.fscan, for flex. It keeps no lines or columns.
   It prints what `nucleus scan` prints, or with -DCOUNT only the number of tokens and their bytes. */
%option noyywrap nounput noinput caseless never-interactive 8bit
%{
#ifdef COUNT
static unsigned long tokens, bytes;
#define TOKEN(kind) (tokens++, bytes += yyleng)
#else
#define TOKEN(kind) print_token(kind "\t", sizeof kind, yytext, yyleng)

static char output[1 << 17];
static size_t length;

static void print_token(const char *kind, size_t kind_length, const char *text, int text_length) {
    if (length > sizeof output / 2) {
        fwrite(output, 1, length, stdout);
        length = 0;
    }
    char *end = (char *)memcpy(output + length, kind, kind_length) + kind_length;
    for (int i = 0; i < text_length; i++) {
        char c = text[i];
        if (c == '\n' || c == '\t' || c == '\\') {
            *end++ = '\\';
            c = c == '\n' ? 'n' : c == '\t' ? 't' : c;
        }
        *end++ = c;
    }
    *end++ = '\n';
    length = end - output;
}
#endif
%}
CHARACTER [ -@a-z\[-_\t]|"↑"|"↓"|"≤"|"≥"|"≠"|"¬"|"∧"|"∨"|"→"|"≡"
CONSTANT  "↑"{CHARACTER}|'{CHARACTER}'?
/* Any character but the semicolon and the two quotes; E2 86 91 is the arrow. */
ORDINARY  [^;'\xE2]|\xE2[^\x86]|\xE2\x86[^\x91]
UNCLOSED  '{CHARACTER}({ORDINARY}|"↑"{CHARACTER})
%%
[ \t\n]+ ;
\$[^$]*\$ ;
ARRAY TOKEN("ARRAY");
BOOLEAN TOKEN("BOOLEAN");
CASE TOKEN("CASE");
CHARACTER TOKEN("CHARACTER");
DO TOKEN("DO");
ELIHW TOKEN("ELIHW");
ELSE TOKEN("ELSE");
ENTER TOKEN("ENTER");
ESAC TOKEN("ESAC");
EXIT TOKEN("EXIT");
FALSE TOKEN("FALSE");
FI TOKEN("FI");
GO TOKEN("GO");
HALT TOKEN("HALT");
IF TOKEN("IF");
INTEGER TOKEN("INTEGER");
NOP TOKEN("NOP");
OF TOKEN("OF");
PROCEDURE TOKEN("PROCEDURE");
READ TOKEN("READ");
RETURN TOKEN("RETURN");
START TOKEN("START");
THEN TOKEN("THEN");
TO TOKEN("TO");
TRUE TOKEN("TRUE");
WHILE TOKEN("WHILE");
WRITE TOKEN("WRITE");
"(" TOKEN("(");
")" TOKEN(")");
"[" TOKEN("[");
"]" TOKEN("]");
"+" TOKEN("+");
"-" TOKEN("-");
"*" TOKEN("*");
"/" TOKEN("/");
"<" TOKEN("<");
">" TOKEN(">");
"=" TOKEN("=");
"," TOKEN(",");
";" TOKEN(";");
":" TOKEN(":");
":=" TOKEN(":=");
"<="|"≤" TOKEN("<=");
">="|"≥" TOKEN(">=");
"<>"|"!="|"≠" TOKEN("<>");
"~"|"¬" TOKEN("~");
"&"|"∧" TOKEN("&");
"|"|"∨" TOKEN("|");
"%"|"↓" TOKEN("%");
ASSERT[ \t\n]({ORDINARY}|"↑"{CHARACTER}|('{CHARACTER}')|{UNCLOSED})*('{CHARACTER})?; TOKEN("assertion");
[a-z][a-z0-9]* TOKEN("name");
[0-9]+ TOKEN("number");
{CONSTANT} TOKEN("character");
. exit(1);
%%
int main(void) {
    yylex();
#ifdef COUNT
    printf("%lu %lu\n", tokens + 1, bytes);
#else
    print_token("EOFTOK\t", sizeof "EOFTOK", "", 0);
    fwrite(output, 1, length, stdout);
#endif
    return 0;
}

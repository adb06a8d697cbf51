//! The grammar of chapter II of the 1973 report, with terminals named as in `nucleus.ebnf`.

/// Each line has a nonterminal and then its right sides, with `¦` between them.
const GRAMMAR: &str = "
    program      → decseq ; procseq ; startpt
    startpt      → START name
    decseq       → dec ¦ decseq ; dec
    dec          → simpledec ¦ arraydec
    simpledec    → type name ¦ simpledec , name
    arraydec     → type ARRAY name [ number ] ¦ arraydec , name [ number ]
    type         → INTEGER ¦ BOOLEAN ¦ CHARACTER
    procseq      → proc ¦ procseq ; proc
    proc         → PROCEDURE name ; body EXIT
    body         → assertion ¦ body assertion ¦ labelledstmt ; ¦ body labelledstmt ;
    labelledstmt → stmt ¦ name : labelledstmt
    stmt         → cellref := exp ¦ GO TO name ¦ RETURN ¦ NOP ¦ HALT
    stmt         → ENTER name ¦ READ name ¦ WRITE name ¦ WHILE exp DO body ELIHW
    stmt         → IF exp THEN body FI ¦ IF exp THEN body ELSE body FI
    stmt         → CASE exp OF altseq ESAC ¦ CASE exp OF altseq ELSE body ESAC
    altseq       → alt ¦ altseq alt
    alt          → number : body ¦ number : alt
    exp          → andexp ¦ exp | andexp
    andexp       → notexp ¦ andexp & notexp
    notexp       → relexp ¦ ~ relexp
    relexp       → binadexp ¦ binadexp relationop binadexp
    binadexp     → multexp ¦ binadexp adop multexp
    multexp      → unadexp ¦ multexp multop unadexp
    unadexp      → primary ¦ adop primary
    relationop   → < ¦ <= ¦ >= ¦ > ¦ = ¦ <>
    adop         → + ¦ -
    multop       → * ¦ / ¦ %
    primary      → number ¦ TRUE ¦ FALSE ¦ character ¦ cellref ¦ ( exp )
    primary      → INTEGER ( exp ) ¦ BOOLEAN ( exp ) ¦ CHARACTER ( exp )
    cellref      → name ¦ name [ exp ]";

pub type Symbol = &'static str;

/// No right side is empty, and the first of each nonterminal leads to a short text.
pub struct Production {
    pub left: Symbol,
    pub right: Vec<Symbol>,
}

pub fn of_1973() -> Vec<Production> {
    read(GRAMMAR)
}

pub fn read(grammar: &'static str) -> Vec<Production> {
    let lines = grammar.lines().filter_map(|line| line.split_once('→'));
    let sides =
        lines.flat_map(|(left, rights)| rights.split('¦').map(|right| (left.trim(), right)));
    sides
        .map(|(left, right)| Production { left, right: right.split_whitespace().collect() })
        .collect()
}

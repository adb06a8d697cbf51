//! How fast runs were: the line of `run --stats`, and the table and JSON of `bench`.

use serde_json::{Value, json};

/// A run of less than this is mostly the cost of starting, and of a cold processor.
const MIN_SECONDS: f64 = 0.01;

/// What `--stats` says.
pub fn statistics(steps: u64, seconds: f64) -> String {
    let rate =
        format!("{steps} steps in {seconds:.6} s: {:.0} steps a second", steps as f64 / seconds);
    match seconds < MIN_SECONDS {
        true => rate + "\nthe run is too short for this rate to mean anything: try a longer one",
        false => rate,
    }
}

/// The repeated runs of one program on one engine.
#[derive(Clone, Debug)]
pub struct Benchmark {
    program: String,
    engine: String,
    steps: u64,
    /// In rising order.
    seconds: Vec<f64>,
}

impl Benchmark {
    /// There must be the time of at least one run.
    pub fn new(program: &str, engine: &str, steps: u64, mut seconds: Vec<f64>) -> Benchmark {
        assert!(!seconds.is_empty(), "a benchmark has at least one run");
        seconds.sort_by(f64::total_cmp);
        Benchmark { program: program.to_owned(), engine: engine.to_owned(), steps, seconds }
    }

    fn median(&self) -> f64 {
        let count = self.seconds.len();
        self.seconds[(count - 1) / 2].midpoint(self.seconds[count / 2])
    }

    fn extremes(&self) -> (f64, f64) {
        (self.seconds[0], self.seconds[self.seconds.len() - 1])
    }

    fn rate(&self) -> f64 {
        self.steps as f64 / self.median()
    }
}

/// `bench --json`
pub fn benchmarks_json(benchmarks: &[Benchmark]) -> Value {
    let entry = |each: &Benchmark| {
        let (min, max) = each.extremes();
        json!({
            "program": each.program,
            "engine": each.engine,
            "steps": each.steps,
            "runs": each.seconds.len(),
            "steps_per_second": each.rate(),
            "seconds": { "min": min, "median": each.median(), "max": max },
        })
    };
    json!({ "benchmarks": Value::from_iter(benchmarks.iter().map(entry)) })
}

/// A row for each benchmark. Each program comes with so many engines, always in one order, and the
/// speed of each is given over that of the first.
pub fn benchmarks_table(benchmarks: &[Benchmark], engines: usize) -> Vec<String> {
    let width = benchmarks.iter().map(|each| each.program.chars().count()).fold(14, usize::max);
    let row = |[program, engine, steps, runs, median, spread, rate, speed]: [&str; 8]| {
        format!(
            "{program:width$}  {engine:6}  {steps:>11}  {runs:>4}  {median:>10}  {spread:>6}  {rate:>9}  {speed:>6}"
        )
    };
    let mut lines = vec![row([
        "program",
        "engine",
        "steps",
        "runs",
        "median, ms",
        "spread",
        "Msteps/s",
        "speed",
    ])];
    let programs: Vec<&[Benchmark]> = benchmarks.chunks(engines).collect();
    let speed = |runs: &[Benchmark], engine: usize| runs[0].median() / runs[engine].median();
    for runs in &programs {
        for (engine, each) in runs.iter().enumerate() {
            let (min, max) = each.extremes();
            lines.push(row([
                &each.program,
                &each.engine,
                &each.steps.to_string(),
                &each.seconds.len().to_string(),
                &format!("{:.3}", 1e3 * each.median()),
                &format!("{:.0}%", 100.0 * (max - min) / each.median()),
                &format!("{:.1}", each.rate() / 1e6),
                &format!("{:.2}", speed(runs, engine)),
            ]));
        }
    }
    for engine in (0..engines).filter(|_| programs.len() > 1) {
        let rate = geometric_mean(programs.iter().map(|runs| runs[engine].rate() / 1e6));
        let speed = geometric_mean(programs.iter().map(|runs| speed(runs, engine)));
        let (name, rate, speed) =
            (&benchmarks[engine].engine, format!("{rate:.1}"), format!("{speed:.2}"));
        lines.push(row(["geometric mean", name, "", "", "", "", &rate, &speed]));
    }
    if benchmarks.iter().any(|each| each.median() < MIN_SECONDS) {
        lines.push(format!(
            "A run of under {} ms is mostly the cost of starting.",
            1e3 * MIN_SECONDS
        ));
    }
    lines
}

fn geometric_mean(figures: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = figures.len() as f64;
    (figures.map(f64::ln).sum::<f64>() / count).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_short_run_gets_a_remark() {
        assert_eq!(statistics(3000, 2.0), "3000 steps in 2.000000 s: 1500 steps a second");
        assert!(statistics(3000, 0.001).ends_with("to mean anything: try a longer one"));
    }

    #[test]
    fn the_table_has_medians_spreads_and_means() {
        let benchmarks = [
            Benchmark::new("a", "vm", 8_000_000, vec![5.0, 3.0, 4.0]),
            Benchmark::new("a", "native", 8_000_000, vec![1.0, 3.0]),
            Benchmark::new("b", "vm", 8_000_000, vec![1.0]),
            Benchmark::new("b", "native", 8_000_000, vec![0.125]),
        ];
        let words = |line: &String| line.split_whitespace().collect::<Vec<_>>().join(" ");
        let lines: Vec<_> = benchmarks_table(&benchmarks, 2).iter().map(words).collect();
        assert_eq!(lines[1], "a vm 8000000 3 4000.000 50% 2.0 1.00");
        assert_eq!(lines[2], "a native 8000000 2 2000.000 100% 4.0 2.00");
        assert_eq!(lines[5..], ["geometric mean vm 4.0 1.00", "geometric mean native 16.0 4.00"]);
    }
}

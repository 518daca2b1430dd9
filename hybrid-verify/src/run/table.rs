//! A counterexample as a short table.

use std::fmt;

use hybrid_core::Rational;
use hybrid_core::model::{ComponentId, Kind, Network, Origin, VarId};

use super::{Counterexample, ExactState, Step, Transition};

/// A longer run shows only this many rows at each end.
const ROWS_AT_EACH_END: usize = 20;
const WIDEST_STEP: usize = 48;

type Row = [String; 4];

/// The alternate form `{:#}` shows every step of a long run.
impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let network = self.model().network();
        let rows_of = |before, steps| step_rows(network, before, steps, self.is_exact());
        let (stem, cycle) = self.steps.split_at(self.loop_start.unwrap_or(self.steps.len()));
        let mut rows = rows_of(&self.start, stem);
        let mut sign = None;
        if self.loop_start.is_some() {
            sign = Some(rows.len());
            rows.push(remark("repeat for ever:".into()));
            rows.extend(rows_of(stem.last().map_or(&self.start, Step::state), cycle));
        }
        if !f.alternate() && rows.len() > 2 * ROWS_AT_EACH_END + 1 {
            let hidden = ROWS_AT_EACH_END..rows.len() - ROWS_AT_EACH_END;
            let elision = |count: usize| (count > 0).then(|| remark(format!("({count} more steps)")));
            let kept = match sign.filter(|sign| hidden.contains(sign)) {
                Some(sign) => [elision(sign - hidden.start), Some(rows[sign].clone()), elision(hidden.end - sign - 1)],
                None => [elision(hidden.len()), None, None],
            };
            rows.splice(hidden, kept.into_iter().flatten());
        }
        rows.splice(..0, [["time", "step", "source", "values"].map(String::from), start_row(network, &self.start)]);
        write_aligned(&rows, f)?;
        if self.is_exact() {
            Ok(())
        } else {
            f.write_str("\nnote: an enclosure confirms the run; later values are rounded")
        }
    }
}

fn remark(text: String) -> Row {
    [String::new(), text, String::new(), String::new()]
}

fn start_row(network: &Network, start: &ExactState) -> Row {
    let places: Vec<_> =
        network.component_ids().map(|id| network.location_name(id, start.locations[id.index()])).collect();
    let places: Vec<_> = places.into_iter().filter(|name| !name.contains('#')).collect();
    let step = if places.is_empty() { "start".into() } else { format!("start in {}", places.join(", ")) };
    [start.time().to_string(), step, source(location_origin(network, start)), changes(network, None, start)]
}

/// Jumps that lowering made up are left out, and the delays around them become one if they lie on one line.
fn step_rows(network: &Network, start: &ExactState, steps: &[Step], is_straight: bool) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut before = start;
    let mut waiting = None::<(_, Rational, _)>;
    for step in steps {
        if let Transition::Delay { duration, midway, .. } = &step.transition {
            let course = (rates(network, before, &step.state), inputs(network, midway));
            let (since, total) = match waiting.take() {
                Some((since, waited, earlier)) if is_straight && earlier == course => {
                    rows.pop();
                    (since, waited + duration)
                }
                _ => (before, duration.clone()),
            };
            rows.push(delay_row(network, since, &total, step));
            waiting = Some((since, total, course));
        } else {
            let row = jump_row(network, before, step);
            if !row[3].is_empty() || !step.edges().iter().any(|&edge| network.is_bookkeeping(edge)) {
                rows.push(row);
                waiting = None;
            }
        }
        before = &step.state;
    }
    rows
}

fn delay_row(network: &Network, before: &ExactState, duration: &Rational, step: &Step) -> Row {
    let mut values = changes(network, Some(before), &step.state);
    // An input may leap at both ends of a delay, and then neither end shows what drove it.
    if let Transition::Delay { departure, midway, .. } = &step.transition {
        let is_unseen = |id: &VarId| {
            let [first, middle, last] = [departure, midway, &step.state].map(|state| &state.values[id.index()]);
            network[*id].kind == Kind::Input && first == middle && middle != last
        };
        let unseen = assignments(network, shown(network).filter(is_unseen), midway);
        if !unseen.is_empty() {
            values = format!("{values} (meanwhile {unseen})").trim_start().into();
        }
    }
    let time = step.state.time();
    let origin = location_origin(network, before);
    [time.to_string(), format!("wait {duration}"), source(origin), values]
}

fn jump_row(network: &Network, before: &ExactState, step: &Step) -> Row {
    let moves = step.edges().iter().map(|&edge| network.edge_name(edge)).collect::<Vec<_>>().join(", ");
    let what = step.label().map(|label| format!("{label}: {moves}")).unwrap_or(moves);
    [step.state.time().to_string(), what, source(step.origins().next()), changes(network, Some(before), &step.state)]
}

fn rates(network: &Network, before: &ExactState, after: &ExactState) -> Vec<Option<Rational>> {
    let change = |id: VarId| &after.values[id.index()] - &before.values[id.index()];
    shown(network).map(|id| change(id).checked_div(&change(VarId::TIME))).collect()
}

fn inputs(network: &Network, state: &ExactState) -> String {
    assignments(network, shown(network).filter(|&id| network[id].kind == Kind::Input), state)
}

/// With several components, no one line stands for a delay.
fn location_origin<'a>(network: &'a Network, state: &ExactState) -> Option<&'a Origin> {
    match state.locations[..] {
        [only] => Some(&network[ComponentId::new(0)][only].origin),
        _ => None,
    }
}

fn source(origin: Option<&Origin>) -> String {
    origin.map(Origin::to_string).unwrap_or_default()
}

/// `time` has its own column, and a name with `#` is made up by lowering.
fn shown(network: &Network) -> impl Iterator<Item = VarId> {
    network.variable_ids().filter(|&id| id != VarId::TIME && !network[id].name.contains('#'))
}

fn changes(network: &Network, before: Option<&ExactState>, after: &ExactState) -> String {
    let has_changed = |id: &VarId| before.is_none_or(|before| before.values[id.index()] != after.values[id.index()]);
    assignments(network, shown(network).filter(has_changed), after)
}

fn assignments(network: &Network, variables: impl Iterator<Item = VarId>, state: &ExactState) -> String {
    let assignment = |id: VarId| format!("{} = {}", network[id].name, network[id].sort.show(&state.values[id.index()]));
    variables.map(assignment).collect::<Vec<_>>().join(", ")
}

fn write_aligned(rows: &[Row], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let rows: Vec<Row> = rows.iter().flat_map(wrapped).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let time_width = width(0);
    let step_width = width(1);
    let source_width = width(2);
    let has_sources = rows.iter().skip(1).any(|[_, _, source, _]| !source.is_empty());
    let lines = rows.iter().map(|[time, step, source, values]| {
        let source = if has_sources { format!("{source:source_width$}  ") } else { String::new() };
        format!("  {time:>time_width$}  {step:step_width$}  {source}{values}").trim_end().to_owned()
    });
    f.write_str(&lines.collect::<Vec<_>>().join("\n"))
}

/// Breaks a long step, such as the start of a large system, after its commas.
fn wrapped(row: &Row) -> Vec<Row> {
    let [time, step, source, values] = row.clone();
    let mut lines = vec![[time, String::new(), source, values]];
    for part in step.split_inclusive(',') {
        match lines.last_mut() {
            Some([_, line, ..]) if line.is_empty() || line.len() + part.len() <= WIDEST_STEP => line.push_str(part),
            _ => lines.push(remark(format!(" {part}"))),
        }
    }
    lines
}

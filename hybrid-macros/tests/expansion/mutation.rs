//! Feeds a macro seeded mutations of a valid call. Any of them may be an error, but none may panic.
//!
//! The checks of `chi!`, `hts!` and `ecml!` lower each definition, so their expansion covers lowering too.

use hybrid_lang::parse::Source;
use hybrid_lang::runtime::Request;
use hybrid_lang::{automaton, charon};
use proc_macro2::{Group, TokenStream, TokenTree};
use syn::Result;

use crate::generate::Context;
use crate::{AUTOMATON, CHARON, CHI, ECML, HTS, QUESTION};

/// The number of mutations. `HYBRID_MUTATIONS` asks for a longer search.
const ROUNDS: u64 = 1_500;
const ODD_TOKENS: &str =
    r#"0 1e4000 1e99999 4294967296 0x1f 1u8 1. "text" 'c' 'a r#type _ self time any () [] {} $ # ! ? || .. ::"#;

fn survives(valid: &str, expand: impl Fn(&Context, TokenStream) -> Result<TokenStream>) {
    let run = |tokens| expand(&Context { source: Source::default(), private: quote::quote!(private) }, tokens);
    let valid: TokenStream = valid.parse().unwrap();
    run(valid.clone()).unwrap();
    let mut pool = Vec::new();
    flatten(valid.clone().into_iter().chain(ODD_TOKENS.parse::<TokenStream>().unwrap()).collect(), &mut pool);
    let rounds = std::env::var("HYBRID_MUTATIONS").map_or(ROUNDS, |rounds| rounds.parse().unwrap());
    let mut accepted = 0;
    for seed in 0..rounds {
        let mut random = fastrand::Rng::with_seed(seed);
        let mutated = (0..random.usize(1..=3))
            .fold(valid.clone(), |tokens, _| mutate(tokens, &mut Some(random.usize(..pool.len())), &pool, &mut random));
        let text = mutated.to_string();
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run(mutated)));
        accepted += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed} panics on: {text}")).is_ok());
    }
    assert!(0 < accepted && accepted < rounds, "{accepted} of {rounds} mutations were accepted");
}

fn flatten(tokens: TokenStream, pool: &mut Vec<TokenTree>) {
    for token in tokens {
        if let TokenTree::Group(group) = &token {
            flatten(group.stream(), pool);
        }
        pool.push(token);
    }
}

/// Changes the token that `countdown` reaches, counting through brackets.
fn mutate(
    tokens: TokenStream,
    countdown: &mut Option<usize>,
    pool: &[TokenTree],
    random: &mut fastrand::Rng,
) -> TokenStream {
    let mut mutated = TokenStream::new();
    for token in tokens {
        let is_chosen = *countdown == Some(0);
        *countdown = countdown.and_then(|count| count.checked_sub(1));
        if is_chosen {
            let alike = pool.iter().filter(|other| std::mem::discriminant(*other) == std::mem::discriminant(&token));
            let alike = random.choice(alike.collect::<Vec<_>>()).cloned();
            let any = random.choice(pool).cloned();
            mutated.extend(
                match random.u8(..6) {
                    0 => vec![],
                    1 => vec![any],
                    2 => vec![any, Some(token)],
                    _ => vec![alike],
                }
                .into_iter()
                .flatten(),
            );
        } else if let TokenTree::Group(group) = token {
            let inside = mutate(group.stream(), countdown, pool, random);
            mutated.extend([TokenTree::from(Group::new(group.delimiter(), inside))]);
        } else {
            mutated.extend([token]);
        }
    }
    mutated
}

#[test]
fn no_mutation_of_an_automaton_panics() {
    let program = "
        enum Mode { Off, On }
        automaton Cell(id: int, a: real = 1.5) {
            shared disc lock: int; shared cont level[_];
            clock c; cont x in 1..=2; disc mode = Mode::Off; input u in -1..1; alg z; label pass[0..2];
            flow der(x) == any, der(level[id]) in 0..=u; inv z == 2 * x;
            initial loc a {
                init c <= 1;
                for j in 0..2 { edge when j != id sync pass[j] do lock := j % 2, x in 0.. where x > old(x) goto b; }
            }
            urgent loc b { urgent edge when !(c > a) => mode == Mode::On do x := if lock > 0 { sin(x) } else { 1 / a } goto a; }
        }
        /// Documented.
        pub(crate) system Pair(n: int = 2) {
            disc lock: int = 0; cont level[i in 0..n] = i; param p in 0..; label pass[0..n];
            instance cell[i in 0..n] = Cell(i, a = p, lock = lock, pass = pass);
            inv count(i in cell, cell[i].x > pow(n, 2)) <= 1;
        }";
    survives(program, |context, tokens| {
        AUTOMATON(context, tokens.clone())?;
        let program = automaton::grammar::read(tokens, &context.source).unwrap().program;
        for (definition, source) in program.definitions.iter().enumerate() {
            let arguments = &vec![None; source.parameters.len()];
            let _ = automaton::lower(&program, Request { file: "", definition, arguments });
        }
        Ok(TokenStream::new())
    });
}

#[test]
fn no_mutation_of_a_charon_program_panics() {
    let program = "{
        enum Gear { Low, High }
        extern fn drag(real v) -> real;
        mode Ramp(real rate, int n = 2) {
            write analog real x, y; read discrete Gear gear; private analog real t = 0;
            diff slope { d(x) == rate / n; d(t) == 1 } alge { y == drag(x) } inv { t <= 2 && gear != Gear::Low }
        }
        mode Hold { write analog real x, y; diff { d(x) == 0, d(y) == any } }
        mode Cycle {
            write analog real x, y; read discrete Gear gear; private discrete int k; entry init; exit done;
            mode up = Ramp(1); mode held = Hold();
            trans from init to up when (k > 0) do { k = k - 1; x in 0..=k; x = x + 1; }
            trans from init to held when (k <= 0)
            trans lap from up to done when (x >= 1) do { y := 0 }
        }
        mode Top {
            write analog real x, y; read discrete Gear gear;
            mode cycle = Cycle; mode idle = Hold;
            trans from default to cycle.init do { x = 0 }
            trans from cycle.done to idle; trans from cycle to idle; trans from idle to cycle.default
        }
        pub agent Car(real start = 1) {
            readWrite analog real x; private analog real y; read Gear gear; init { x = start; } mode top = Top();
        }
        agent Pair { write analog real a, b; read Gear gear; agent l = Car[x := a]; agent r = Car(start = 2)[x := b]; }
    }";
    survives(program, |context, tokens| {
        CHARON(context, tokens.clone())?;
        if let Ok(call) = charon::grammar::read(tokens, &context.source) {
            for item in &call.items {
                let arguments = &vec![None; item.parameters.len()];
                let _ = charon::lower_alone(&call.program, Request { file: "", definition: item.position, arguments });
            }
        }
        Ok(TokenStream::new())
    });
}

#[test]
fn no_mutation_of_a_chi_program_panics() {
    let program = "
        enum Kind { Small, Large }
        proc Worker(chan jobs?: (int, Kind), chan done!, var n: int, cont x, pace: real = 1) {
            disc size: int = 0, kind = Kind::Small;
            mode idle = (jobs?size, kind; busy);
            mode busy = (size > 0 *> (delay size / pace; size, n := size - 1, n + 1); done!!; idle);
            idle
        }
        pub model Shop(limit: int = 3) {
            jumping cont x = 0; disc n: int = any; alg z; chan jobs: (int, Kind), done; init n < limit;
            Worker(jobs, done, n, x) || Worker(jobs, done, n, x, n)
            || *(jobs!2, Kind::Large; ([done?] [] x >= 5 -> { clock c; (delay 1 || [{c} : c > old(c) >> reset]) } [] deadlock))
            || eqn der(x) in 0..=z, z == 2 * x
        }";
    survives(program, CHI);
}

#[test]
fn no_mutation_of_an_hts_program_panics() {
    let program = "{
        enum Gear { Low, High }
        #[controller(period = 0.5, f32)]
        pub system Shift(limit: real = 2) {
            input cont speed in 0..=9; disc gear: Gear; cont wear = 0;
            initial mode low { gear = Gear::Low; der(wear) = speed / 3; }
            mode high { gear = Gear::High; wear = max(speed, 1); }
            low -> high when speed > limit after 1; high -> low when speed <= limit;
        }
        system Car { input disc gear: Gear; cont speed in 0..=1; initial mode on { der(speed) = if gear == Gear::Low { 1 } else { -1 }; } }
        system Both(a: real) = Shift(limit = a) || (Car);
        system Deployed = sampled(Shift, jitter = 0.1, error(speed) = 1) || Car;
    }";
    survives(program, HTS);
}

#[test]
fn no_mutation_of_an_ecml_program_panics() {
    let program = "{
        #[controller(period = 1)]
        basic Cell(size: int = 2) {
            input discrete on: bool; input event fill: int in 0..=3, go; output event full; output continuous shown;
            state discrete n = 0; state continuous x = 0;
            out shown = 2 * x;
            initial phase idle { rate x = 0; external on fill when on do n := n + fill goto busy; external when !on; }
            phase busy { rate x = 1; internal when x > size after 1 do x := 0 emit full goto idle; }
        }
        coupled Pair {
            input discrete on: bool; output event done;
            instance a = Cell(1), b = sampled(Cell);
            connect on -> a.on; connect a.full -> b.go, b.full -> done;
        }
    }";
    survives(program, ECML);
}

#[test]
fn no_mutation_of_a_question_panics() {
    let question = "property [holds model] always(forall(i in 0..{n}, at(p[i].cs) && m == Mode::On
        => within(2.5, -1 <= p[i].x / 2 < {limit} || !(y in 1..)))), horizon = 20, on_progress = |a, b| (),";
    survives(question, QUESTION);
}

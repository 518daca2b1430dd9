"""The models that reading.py reads. In a text, `«..»` is repeated, with `#` counting from 0 and `^` one ahead."""

import re
from collections.abc import Iterator
from dataclasses import dataclass


@dataclass
class Shape:
    name: str
    # The model, and perhaps its config.
    texts: list[str]
    # How many times smaller than the others it is made.
    weight: int = 1
    is_faulty: bool = False
    # The power of the size with which the cost may grow.
    order: int = 1

    @staticmethod
    def pieces(text: str, size: int) -> Iterator[str]:
        for position, part in enumerate(re.split("[«»]", text)):
            if position % 2 == 0:
                yield part
            else:
                pattern = part.replace("%", "%%").replace("#", "%(this)d").replace("^", "%(next)d")
                yield from (pattern % {"this": it, "next": (it + 1) % size} for it in range(size))

    @staticmethod
    def bytes_per_item(text: str, digits: int) -> int:
        return sum(len(re.sub("[#^]", "0" * digits, part)) for part in re.findall("«([^»]*)»", text))


def phaver(name: str, *, top: str = "", names: str = "", labels: str = "", holds: str = "", body: str = "",
           starts: str = "", script: str = "") -> Shape:
    text = f"""{top} automaton a contr_var: x {names}; synclabs: s {labels};
        loc l: while {holds} true wait {{ x' == 1 }}; {body} initially: l & x == 0 {starts}; end {script}"""
    return Shape(f"PHAVer {name}", [text])


def hytech(name: str, *, top: str = "", names: str = "", labels: str = "", holds: str = "", body: str = "",
           script: str = "") -> Shape:
    text = f"""{top} var x {names}: clock; r: region; automaton a synclabs: s {labels}; initially l & x = 0;
        loc l: while {holds} True wait {{}} {body} end {script}"""
    return Shape(f"HyTech {name}", [text])


def spaceex(name: str, *, top: str = "", holds: str = "", body: str = "", binds: str = "", starts: str = "",
            config: str = "") -> Shape:
    model = f"""<sspaceex>{top}<component id="a"><param name="x" type="real" local="true"/>
        <location id="l" name="l"><invariant>{holds} true</invariant><flow>x' == 1</flow></location>{body}</component>
        <component id="n"><bind component="a" as="a"/>{binds}</component>
        <component id="s"><bind component="n" as="n"/></component></sspaceex>"""
    return Shape(f"SpaceEx {name}", [model, f'system = s\ninitially = "{starts} true"\n{config}'])


PHAVER_LOCATIONS = "«loc l#: while x <= # wait { x' == 1 }; when x >= # sync s do { x' == 0 } goto l^;\n»"
HYTECH_LOCATIONS = "«loc l#: while x <= # wait {} when x >= # sync s do { x' = 0 } goto l^;\n»"
HYTECH_TEST = "if empty(reach forward from r endreach & x > 1) then endif;"
SPACEEX_LOCATIONS = """«<location id="#" name="l#"><invariant>x &lt;= #</invariant></location>
    <transition source="#" target="^"><assignment>x := 0</assignment></transition>\n»"""

FILES = [
    phaver("locations", body=PHAVER_LOCATIONS),
    phaver("edges", body="«when x >= # sync s do { x' == # } goto l;\n»"),
    phaver("variables", names="«, x#»", body="when true sync s do { x' == 0 «& x#' == x^» } goto l;"),
    phaver("automata", top="«automaton a# contr_var: x#; synclabs: s; loc l: while true wait {}; initially: l; end\n»",
           script="all = a «& a#»;"),
    phaver("labels", labels="«, s#»", body="«when true sync s# goto l;\n»"),
    phaver("constants", top="«k# := # / 7;\n»", holds="«x <= k# &\n»"),
    phaver("conjuncts on one line", holds="«x<#&»"),
    phaver("summands", names="«, x#»", holds="«2*x#+»1 > 0 &"),
    phaver("starts", body=PHAVER_LOCATIONS, starts="«, l# & x == #»"),
    phaver("listed states", body=PHAVER_LOCATIONS, script="b = a.{ «l# & x == #, » l }; r = a.reachable(b);"),
    phaver("warnings", script="«UNKNOWN_# = 1;\n»"),
    hytech("locations", body=HYTECH_LOCATIONS),
    hytech("edges", body="«when x >= # do { x' = # } goto l;\n»"),
    hytech("variables", names="«, x#»", body="when True do { «x#' = x^, » } goto l;"),
    hytech("automata", script="«automaton a# initially l; loc l: while True wait {} end\n»"
           f"r := «loc[a#] = l & » loc[a] = l; {HYTECH_TEST}"),
    hytech("labels", labels="«, s#»", body="«when True sync s# goto l;\n»"),
    hytech("constants", top="«define(k#, #)\n»", holds="«x <= k# &\n»"),
    hytech("conjuncts on one line", holds="«x<#&»"),
    hytech("summands", holds="«x+»1 > 0 &"),
    hytech("starts", body=HYTECH_LOCATIONS, script=f"r := «loc[a] = l# & x = # | » False; {HYTECH_TEST}"),
    hytech("faults that are passed over", names="«, x#»", script="«print y# & x > 0;»"),
    spaceex("locations", body=SPACEEX_LOCATIONS),
    spaceex("edges", body='«<transition source="l" target="l"><guard>x >= #</guard></transition>\n»'),
    spaceex("variables", body='«<param name="x#" type="real" local="true"/>\n»', starts="«x# == 0 & »"),
    spaceex("instances", binds='«<bind component="a" as="a#"/>\n»', starts="«a#.x == 0 & loc(a#) == l & »"),
    spaceex("components", top='«<component id="c#"><location id="l" name="l"/></component>\n»',
            binds='«<bind component="c#" as="c#"/>\n»'),
    spaceex("labels", body='«<param name="s#" type="label" local="true"/>'
            '<transition source="l" target="l"><label>s#</label></transition>\n»'),
    spaceex("constants", body='«<param name="k#" type="real" dynamics="const" local="true"/>\n»',
            holds="«x > k# |\n»", starts="«k# == # & »"),
    spaceex("conjuncts on one line", holds="«x>#&amp;»"),
    spaceex("starts", body=SPACEEX_LOCATIONS, starts="«loc(a) == l# & x == # | »x == 0 &"),
    spaceex("warnings", body='«<param name="x#" type="real" local="true" controlled="false"/>\n»'
            '<transition source="l" target="l"><assignment>«x# := 0 &amp; »x := 0</assignment></transition>'),
    spaceex("settings", config="«a# = 1\n»"),
]


def macro(name: str, text: str, weight: int = 4, order: int = 1) -> Shape:
    language = name.split()[0]
    return Shape(name.replace(" ", "! ", 1), [f"{language} {text}"], weight, "errors" in name, order)


CELL = "automaton A { clock x; initial loc l {} }"
AGENT = "agent A { write analog real x; init { x = 0; } mode top = M(); }"
STILL = "write analog real x; diff { d(x) == 1 }"

MACROS = [
    macro("automaton locations", "automaton A { clock x; initial loc l {} «loc l# { edge when x > # goto l^; }» }"),
    macro("automaton edges", "automaton A { clock x; initial loc l { «urgent edge when x >= # do x := 0 goto l;» } }"),
    macro("automaton variables", "automaton A { «cont x# = 0; flow der(x#) == 1;» clock c; "
          "initial loc l { edge do «x# := 0,» c := 0 goto l; } }"),
    macro("automaton clocks", "automaton A { «clock x#;» initial loc l { «init x# <= 1;» } }"),
    macro("automaton instances", f"{CELL} system S {{ «instance a# = A();» }}", weight=8),
    macro("automaton definitions", "«automaton A# { initial loc l {} }» system S { «instance a# = A#();» }"),
    macro("automaton labels", "automaton A { «label s#;» initial loc l { «edge sync s# goto l;» } } "
          "system S { «label s#;» instance a = A(); }"),
    macro("automaton parameters", "automaton A(«k#: real = #,») { clock x; initial loc l { «inv x <= k#;» } }"),
    macro("automaton conjuncts", "automaton A { clock x; initial loc l { inv «x <= # &&» true; } }"),
    macro("automaton errors", "automaton A { «clock x#;» initial loc l { «inv y# <= 1;» } }"),
    macro("chi modes", "model M { clock x; «mode m# = (x >= # -> x := 0; m^);» m0 }"),
    macro("chi sequence", "model M { disc n = 0; «n := #;» skip }"),
    macro("chi choices", "model M { disc n = 0; «n := # []» skip }"),
    macro("chi variables", "model M { «disc n# = 0;» disc n = 0; «n#,» n := «#,» 0 }"),
    macro("chi processes", "proc P { clock x; x >= 1 -> skip } model M { «P() ||» skip }"),
    macro("chi calls", "«proc P# { skip }» model M { «P#();» skip }"),
    macro("hts modes", "system S { cont x = 0; initial mode m { der(x) = 1; } "
          "«mode m# { der(x) = #; } m# -> m^ when x > # after 1;» }"),
    macro("hts stages", "system S { cont x = 0; initial mode m { der(x) = 1; } m0 -> m0 after 1; "
          "«mode m# { der(x) = #; } mode n# { der(x) = 0; } m# -> n# when x > #; n# -> m^ after 1;» }", weight=8),
    macro("hts variables", "system S { «cont x# = 0;» initial mode m { «der(x#) = 1;» } }"),
    macro("hts equations", "system S { input cont u; «cont y#;» «y# = u + #;» initial mode m {} }"),
    macro("hts operands", "«system S# { cont x# = 0; input cont x^; initial mode a { der(x#) = 1; } "
          "mode b { der(x#) = 0; } a -> b when x^ >= 1 after 1; }» "
          "system T { initial mode m {} } system W = «S# ||» T;", weight=32),
    macro("hts branches", "system S { cont x = 0; der(x) = 1; initial mode m {} «mode n# {} m -> n# when x >= #;» }",
          weight=100, order=2),
    macro("hts outputs", "system S { cont x = 0, y; der(x) = 1; initial mode m { y = 0; } "
          "«mode m# { y = x + #; } m# -> m^ when y >= # after 1; m# -> m when y <= 0;» }", weight=200, order=2),
    macro("ecml phases", "basic B { state continuous x = 0; initial phase p { rate x = 1; } "
          "«phase p# { rate x = #; internal when x >= # after 1 do x := 0 goto p^; }» }"),
    macro("ecml outputs", "basic B { «output event e#; state discrete n# = 0;» initial phase p {} "
          "«phase p# { internal after 1 do n# := 1 emit e# goto p^; }» } "
          "coupled C { instance b = B; «output event e#; connect b.e# -> e#;» }", weight=8),
    macro("ecml instances", "basic B { input event go; output event done; initial phase p { external on go; } } "
          "coupled C { «instance b# = B; connect b#.done -> b^.go;» }", weight=32),
    macro("charon_agent modes", f"mode L {{ {STILL} }} mode M {{ write analog real x; «mode m# = L; "
          f"trans from m# to m^ when (x >= #);» trans from default to m0 }} {AGENT}", weight=5),
    macro("charon_agent definitions", f"«mode L# {{ {STILL} exit done; trans from default to done when (x >= #) }}» "
          "mode M { write analog real x; «mode m# = L#; trans from m#.done to m^;» trans from default to m0 } "
          f"{AGENT}", weight=8),
    macro("charon_agent variables", "mode M { «write analog real x#, y#; diff { d(x#) == 1 } alge { y# == x# }» } "
          "agent A { «write analog real x#, y#; init { x# = 0 }» mode top = M; }", weight=8),
    macro("charon_agent agents", f"mode M {{ {STILL} }} {AGENT} "
          "agent S { «private analog real x#; agent a# = A[x := x#];» }", weight=8),
    macro("charon_agent neighbours", "mode L { read analog real y; write analog real x; diff { d(x) == 1 } "
          "inv { x <= y + 1 } trans from default to default do { x = 0 } } "
          "agent A { read analog real y; write analog real x; mode top = L; } "
          "agent S { «private analog real x# = 0; agent a# = A[x, y := x#, x^];» }", weight=12),
    macro("charon_agent clocks", "mode L { private analog real t = 0; diff { d(t) == 1 } } "
          "mode M { «mode m# = L; trans from m# to m^;» trans from default to m0 } agent A { mode top = M; }",
          weight=30, order=2),
    macro("predicate conjuncts", "«x <= # &&» true"),
]

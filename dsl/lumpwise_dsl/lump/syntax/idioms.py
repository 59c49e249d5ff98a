"""What modellers write in other tools, each with what to tell them and its spelling in this language."""

from typing import NamedTuple

from lumpwise_dsl.expr.printer import NAME_PATTERN
from lumpwise_dsl.lump.syntax.keywords import EVENT_CHOICES
from lumpwise_dsl.lump.syntax.tokens import NUMBER_PATTERN, QUOTED_PATTERN


class Idiom(NamedTuple):
    """`pattern` is sought in a statement with a syntax error, if `within` matches at the statement's start.

    Each of `spellings` replaces the matches, as in `re.sub`, and gives one fix. With none, there is only the message.
    """

    pattern: str
    spellings: tuple[str, ...]
    message: str
    hint: str
    within: str = ""


_NAME = rf"(?:\b{NAME_PATTERN}+|{QUOTED_PATTERN})"
_ASSIGNS = rf"\s*{_NAME}\s*[-+*/:]?=(?!=)"
_ARROW = "(?:->|=>|[→⟶⇌⇄↔])"
_WITHOUT_LAW = rf"(?!.*(?:@|\brate\b)).*{_ARROW}"
_EVENT = r"event\b"
_CHOICE = "|".join(EVENT_CHOICES)

_COMMENT = "this is not how a comment starts", "a comment starts with `#`, and runs to the end of the line"
_ODE = "this is not how an ODE is written", "an ODE reads like `x' = a - b*x` or `dx/dt = a - b*x`"
_INITIAL = "an initial value is part of the species' declaration", "write it like `species A = 5`"
_WHEN = "an event starts with `event` and `when`", "it reads like `event dose when time >= 10: S = S + 5`"
_PIECEWISE = (
    "a choice between values is written with `piecewise`",
    "write `piecewise(value, condition, otherwise)`",
)
_ANTIMONY = "Antimony text needs no rewriting: save it as `.ant`"
_OPTION = "an option has the form `option name = value`", "write it like `option tolerance = 5%`"
_LISTED = "the entries of a list are separated by commas", "write them like `A, B`"

_ENDINGS = [
    Idiom(r"^(?://+|%+|;+(?=\s*\w))", ("#",), *_COMMENT),
    Idiom(r"^(?:/\*(.*)\*/|\{(.*)\})$", (r"#\1\2",), *_COMMENT),
    # `a % b` could be a remainder.
    Idiom(r";?\s*//+|;\s*%+|\s%+(?=\s*\w+\s+\w)", ("  #",), *_COMMENT),
    Idiom(
        r";+$",
        ("",),
        "a statement does not end with `;`",
        "write one statement a line, with nothing at its end",
    ),
    Idiom(r"\.\.\.$", (), "`...` does not continue a line", "put the expression in round brackets to go on"),
]

_EXPRESSIONS = [
    Idiom(
        rf"\[({_NAME})\]", (r"\1",), "a concentration has no square brackets", "write just the species' name"
    ),
    Idiom(r"(?<!\d)\.([*/^])", (r"\1",), "operators have no dot", "write `*`, `/` and `^`"),
    Idiom(r"\s*(?:&&?|\bAND\b)\s*", (" and ",), "conditions are joined with words", "write `and`"),
    Idiom(r"\s*(?:\|\||\bOR\b)\s*", (" or ",), "conditions are joined with words", "write `or`"),
    Idiom(r"~=|<>", ("!=",), "this is not how to say that two values differ", "write `!=`"),
    Idiom(r"=>", (">=",), "this comparison is the wrong way round", "write `>=`", r"event\b|[^(]*=(?![=>])"),
    Idiom(r"=<", ("<=",), "this comparison is the wrong way round", "write `<=`"),
    Idiom(r"(?<=[\d.])\s*[xX]\s*10\^\(?([-+]?\d+)\)?", (r"e\1",), "`x` does not multiply", "write `1.5e3`"),
    Idiom(r"\b(\d+\.?\d*)[dD]([-+]?\d+)\b", (r"\1e\2",), "an exponent is marked with `e`", "write `1e-3`"),
    Idiom(
        r"(?i)(?<==)\s*if\b\s*(.+?)\s*\bthen\b\s*(.+?)\s*\belse\b\s*(.+)",
        (r" piecewise(\2, \1, \3)",),
        *_PIECEWISE,
    ),
    Idiom(r"(?i)\bthen\b.+\belse\b|\?[^?]+:", (), *_PIECEWISE),
    Idiom(
        rf"(?<=[\w`])\.(?={NAME_PATTERN})",
        (),
        "a name has no dot",
        "write `species A in cell`, and then just `A`",
        r"(?!.*\d\.[eE])",
    ),
]

_EVENTS = [
    # Antimony's events take their values when they fire, and do not fire at the start.
    Idiom(
        rf"^(?:({_NAME})\s*:(\s)?)?\s*at\b\s*([^:]+?)\s+after\b\s*([^:]+):",
        (r"event \1 when \4 after \3, values from trigger, not at start:",),
        _WHEN[0],
        _ANTIMONY,
    ),
    Idiom(
        rf"^(?:({_NAME})\s*:)?\s*at\b\s*([^:]+):", (r"event \1 when \2, not at start:",), _WHEN[0], _ANTIMONY
    ),
    Idiom(rf"^(?:({_NAME})\s*:)?\s*(?:event\s+)?when\b", (r"event \1 when",), *_WHEN, r"(?!event\b)"),
    Idiom(rf"^event(\s+{_NAME})?\s+at\s+({NUMBER_PATTERN})\s*:", (r"event\1 when time >= \2:",), *_WHEN),
    Idiom(
        rf"^event(\s+{_NAME})??(?:\s*:\s*when|\s+(?:at|if))\b",
        (r"event\1 when",),
        *_WHEN,
        r"(?!event\s+(\w+\s+)?when)",
    ),
    Idiom(r"^event  ", ("event ",), *_WHEN, r"event  when"),
    Idiom(r"^global\s", (), *_WHEN),
    Idiom(
        r"\bevery\b",
        (),
        "an event repeats by moving its own time on",
        "with `parameter next = 0`, write `event when time >= next: S = S + 5, next = next + 24`",
        _EVENT,
    ),
    Idiom(
        rf"(?:\s+then\s|,|\s)\s*(?={_NAME}\s*=(?!=))(?<!when\s)(?!time\b|priority\b)",
        (": ",),
        "a `:` comes before an event's assignments",
        _WHEN[1],
        r"event\b[^:=]*(?:[<>=]=[^:=]*)*=[^:=]*$",
    ),
    Idiom(
        r"(?<=\btime)\s*=(?![=>])(?=.*:)",
        (" >=",),
        "`=` assigns, and this is a condition",
        "write `time >= 10`",
        _EVENT,
    ),
    Idiom(
        rf"({_NAME})\s*([-+*/])=\s*([\w.]+)(?=\s*(?:[,;)]|$))",
        (r"\1 = \1 \2 \3",),
        "an assignment is written out",
        "write `A = A + 1`",
        _EVENT,
    ),
    Idiom(rf"\s+and\s(?={_ASSIGNS})", (", ",), *_LISTED, _EVENT),
    Idiom(
        r"\bpriority\s*=\s*(?=.*:)", ("priority ",), "`priority` takes no `=`", "write `priority 2`", _EVENT
    ),
    Idiom(
        r"\bdelay\b\s*=?\s*(?=.*:)", ("after ",), "a delay is written with `after`", "write `after 2`", _EVENT
    ),
    Idiom(
        rf"(?<=[\w)])\s+({_CHOICE})\b(?=.*:)",
        (r", \1",),
        "a comma comes before this choice",
        "write `when x > 1, not at start:`",
        _EVENT,
    ),
    Idiom(
        rf":(.+?),?\s+((?:after|priority)\s[^=]+|(?:{_CHOICE})[^=]*)$",
        (r", \2:\1",),
        "delay, priority and choices come before the `:`",
        "write `event when x > 1 after 2, not at start: x = 0`",
        _EVENT,
    ),
    Idiom(
        r"\b(?:persistent|t0|fromTrigger)\s*=(?=.*:)",
        (),
        "an event's choices are words, with no `=`",
        "they are " + ", ".join(f"`{choice}`" for choice in EVENT_CHOICES),
        _EVENT,
    ),
]

_REACTIONS = [
    Idiom(
        r"(?<=>)\s*(?:\*|\(\))(?=\s*(?:@|;|rate\b))|^(?:\*|\(\))(?=\s*<?->)",
        (" 0",),
        "this is not how an empty side is written",
        "write `0`, or nothing",
    ),
    Idiom(
        r"\s*;\s*(?=(?:[^;`]|`[^`]*`)+$)",
        (" rate ",),
        "a reaction's flux follows `rate`, not `;`",
        _ANTIMONY,
        _WITHOUT_LAW,
    ),
    Idiom(
        r"(?<=[\w`>])\s*(?:,|\sat\s|:(?!.*>))\s*(?=[^,]+(?:,[^,]+)?$)(?<!,\s\s)",
        (" @ ", " rate "),
        "a reaction's rate follows `@` or `rate`",
        "`@` gives a mass-action constant, and `rate` gives the whole flux",
        r"(?!.*(?:@|\brate\b))[^,]*->[^,]*(?:,|\sat\s|:)[^,]*$",
    ),
    Idiom(
        r"(?<=[\w`>])\s*,\s*(?=[^,]+,[^,]+$)",
        (" @ ",),
        "mass-action constants follow `@`",
        "write `A <-> B @ kf, kr`",
        r"(?!.*(?:@|\brate\b))[^,]*<->",
    ),
    Idiom(r"\brate\s*=\s*", ("rate ",), "`rate` takes no `=`", "write `S -> P rate k*S`", rf".*{_ARROW}"),
    Idiom(
        r"\brate\s+([^,()]+),\s*([^,()]+)$",
        (r"rate \1 - (\2)",),
        "`rate` takes one net flux",
        "write `rate forward - backward`, or give two constants with `@`",
        r".*(?:<->|⇌)",
    ),
    Idiom(
        r"(?<![<>=!])=(?![=>])(?=.*@.*,)",
        ("<->",),
        "`=` is not an arrow in this language",
        "write `<->`",
        rf"(?!.*{_ARROW})",
    ),
    Idiom(
        r"^[\w\s*]+\+[\w\s*+]+=[\w\s*+]+$",
        (),
        "`=` is not an arrow in this language",
        "a reversible reaction reads like `A + B <-> C @ kf, kr`",
    ),
    Idiom(r"<-(?![->])(?=.*@)", (), "there is no arrow to the left", "swap the sides, and write `->`"),
    Idiom(
        r"-[|o(]\s(?=.*[@;])",
        (),
        "there is no arrow for inhibition or activation",
        "put the effect into a rate, like `-> B rate hillr(A, Vmax, K, n)`",
        rf"(?!.*{_ARROW})",
    ),
]

_STATEMENTS = [
    Idiom(rf"\s*;(?={_ASSIGNS}|\s*{_NAME}\s*(?:;|$))", (",",), *_LISTED, rf"event\b|(?!.*{_ARROW})"),
    Idiom(r"\s*;\s*", ("\n",), "`;` does not separate statements", "write one statement a line"),
    Idiom(rf"^d\s*/\s*dt\s*(?:\(\s*({_NAME})\s*\)|\s({_NAME}))\s*:?=", (r"\1\2' =",), *_ODE),
    Idiom(rf"^(?:d|D|der|diff)\(\s*({_NAME})(?:\(t\))?\s*(?:,\s*t\s*)?\)\s*(?:==?|~)", (r"\1' =",), *_ODE),
    Idiom(r"^d_?(\w+?)(?:_?dt|/dT|/dtime|\(t\)/dt)\s*=", (r"\1' =",), *_ODE),
    Idiom(r"^(\w+?)_?dot\s*=", (r"\1' =",), *_ODE),
    Idiom(rf"^({_NAME})['′’]\s*(?:\(t\)\s*=|:=|==)", (r"\1' =",), *_ODE),
    Idiom(
        rf"^{_NAME}(?:''|″|′′)", (), "an ODE is of first order", "name the derivative: `x' = v` and `v' = -x`"
    ),
    Idiom(rf"^(?:({_NAME})\(0\)|(?i:init)\s*\(\s*({_NAME})\s*\))\s*=", (r"species \1\2 =",), *_INITIAL),
    Idiom(r"^(?i:init|initial|i)\s+(?=\w+\s*=)", ("species ",), *_INITIAL),
    Idiom(
        rf"^({_NAME})\s*:=",
        (r"let \1 =",),
        "a formula that holds at all times is named with `let`",
        "write it like `let total = E + ES`",
    ),
    Idiom(r"\s*:=", (" =",), "this language has no `:=`", "write `=`"),
    Idiom(rf"^({_NAME})\s*<-(?![->])(?!.*@)", (r"\1 =",), "this language has no `<-`", "write `=`"),
    Idiom(
        rf"^(?:(?:const|constant|boundary)\s+species\s+|species\s+\$(?!.*,)|fixed\s+(?={_NAME}\s*(?:[=,]|$)))",
        ("fixed species ",),
        "a species that reactions do not change is declared with `fixed species`",
        "write it like `fixed species ATP = 3`",
    ),
    Idiom(
        rf"^(?i:p|par|params?|const|constant|number|fixed\s+parameter)\s+(?={_NAME}\s*(?:[=,]|$))",
        ("parameter ",),
        "constants are declared with `parameter`",
        "write them like `parameter k = 0.1, K`",
    ),
    Idiom(
        rf"^(?i:var|variable|state)s?\s+(?:species\s+)?(?={_NAME}\s*(?:[=,]|$))",
        ("species ",),
        "variables are declared with `species`",
        "write them like `species A = 1, B`",
    ),
    Idiom(r"^(?i:aux)\s+", ("let ",), "a formula is named with `let`", "write it like `let total = E + ES`"),
    Idiom(
        r"^(?:(?i:outputs?|plot|display)\s+|observe\s*:\s*)",
        ("observe ",),
        "what a reduction must keep is listed with `observe`",
        "write it like `observe P, bound = ES + 2*D`",
    ),
    Idiom(
        rf"(?<=[\w`])\s+(?!(?:in|and|or)\b)(?={_NAME})(?<!observe\s)(?<!species\s)(?<!parameter\s)(?<!fixed\s)(?<!option\s)",
        (", ",),
        *_LISTED,
        rf"(?:observe|(?:fixed )?species|parameter|option protect\s*=)(?:[\s,]+(?!in\b){_NAME})+$",
    ),
    Idiom(
        rf"^(?={_NAME}\(\s*{_NAME}(?:\s*,\s*{_NAME})*\s*\)\s*=(?!=))",
        ("function ",),
        "a function's definition starts with `function`",
        "write it like `function f(s, k) = s/(k + s)`",
    ),
    Idiom(rf"^(model\s+)\*?({_NAME})\(\)$", (r"\1\2",), "a model's name has no brackets", _ANTIMONY),
    Idiom(
        r"^(?i:end|done)$", ("",), "nothing closes a model or a function", f"remove this line. {_ANTIMONY}"
    ),
    Idiom(rf"^({_NAME})\s+is\s+(?=\")", (r"alias \1 ",), "a display name is given with `alias`", _ANTIMONY),
    Idiom(
        rf"^(alias\s+{_NAME})\s*=?\s*[\"'“‘]?([^\"'“”‘’]+)[\"'”’]?$",
        (r'\1 "\2"',),
        "a display name follows its name, in straight double quotes",
        'write it like `alias Glc "Glucose"`',
        r'(?!.*\bid\b|[^"=]*"[^"]*$)',
    ),
    Idiom(
        rf"^(?i:stoptime\s*=|@\s*total\s*=)\s*({NUMBER_PATTERN})$",
        (r"option until = \1",),
        "the time span is an option",
        "write it like `option until = 100`",
    ),
    Idiom(
        r"^(?:@\s*\w+\s*=|(?:METHOD|STARTTIME|DT|DTMIN|DTMAX|DTOUT)\b)",
        (),
        "a model holds no settings for a solver",
        "remove this line; the time span is `option until = 100`",
    ),
    Idiom(r"^(?=tolerance\s*=.*%$)", ("option ",), *_OPTION),
    Idiom(
        r"^option fewer[- ]parameters",
        ("option fewer_parameters",),
        "this option's name has an underscore",
        "write `option fewer_parameters = true`",
    ),
    Idiom(r"^option fewer_parameters$", (r"\g<0> = true",), *_OPTION),
    Idiom(r"^(option\s+\w+)\s+(?=[\w.])", (r"\1 = ",), *_OPTION),
    Idiom(r",\s*(?=\w+\s*=)", ("\noption ",), "each option has a line of its own", _OPTION[1], r"option\b"),
    Idiom(
        r"(?<=\d)\s*[^\s\d%,.eE].*",
        (),
        "an option takes a plain number",
        "write it like `option until = 100`, in the model's unit of time",
        r"option\s+until\b",
    ),
    Idiom(
        rf"({NUMBER_PATTERN})\s*%(?=\s*(?:,|$))",
        (r"\1/100",),
        "only an option takes a percentage",
        "write a fraction, like `5/100`",
        r"(?!option\b)",
    ),
    Idiom(
        rf"(?<=[\s,]){NAME_PATTERN}[-−]\d+(?=\s*=)",
        (r"`\g<0>`",),
        "a name has no minus sign",
        "write `k_1`, or put the name in backticks wherever it stands",
        r"(?:parameter|species)\b",
    ),
    Idiom(
        rf"^(?={_NAME}\s*=\s*-?{NUMBER_PATTERN}\s*(?:,|$))",
        ("parameter ", "species "),
        "this line does not say what it declares",
        "start it with `parameter` or `species`",
    ),
    Idiom(
        rf"^(?={_NAME}\s*=(?!=))(?!.*@)",
        ("let ", "parameter ", "species "),
        "this line does not say what it declares",
        "start it with `let`, `parameter` or `species`; an ODE reads like `x' = a - b*x`",
    ),
]

# In the order in which they are applied. Of several, the last gives the message.
IDIOMS = [*_ENDINGS, *_EXPRESSIONS, *_EVENTS, *_REACTIONS, *_STATEMENTS]

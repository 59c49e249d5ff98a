"""Small models that lump, made of the features and the values at which exports have gone wrong."""

from random import Random

# These make coefficients vanish: `2*p - 1`, `1 - p`, `a - b`.
_VALUES = ("0", "1/2", "0.5", "1", "1", "2", "0.3", "1.5")
_COUNTS = ("(2*p)", "(2 - 2*p)", "(p)", "(1 + q)", "(1 - p/2)", "(p*q)", "2", "1/2")
_CONSTANTS = ("a", "b", "c", "a", "b", "a*b", "(a + b)", "twice", "scaled(1)", "0.7", "log10(10 + 90*c)", "F")


def generate(seed):
    """The text of a `.lump` model. Its species come in groups that mostly behave alike."""
    return _Generator(Random(seed)).text()


class _Generator:
    def __init__(self, random):
        self._random, self._pick = random, random.choice
        sizes = [random.choice((2, 2, 3)), *(random.choice((1, 1, 2)) for _ in range(random.randint(1, 2)))]
        self._groups = [[f"{'ABC'[group]}{i}" for i in range(size)] for group, size in enumerate(sizes)]
        self._species = [species for group in self._groups for species in group]
        self._weights = dict.fromkeys(self._species, "1")
        if self._chance(0.35):
            self._weights |= {
                s: self._pick(("2", "1/K", "K", "a", "(a - b)", "F")) for s in self._groups[0][1:]
            }
        self._homes = dict.fromkeys(self._species, "")
        if self._chance(0.35):
            for group in self._groups:
                home = self._pick((" in cell", " in nucleus"))
                self._homes |= {s: self._pick((home, home, home, " in nucleus")) for s in group}

    def text(self):
        values = ", ".join(f"{key} = {self._pick(_VALUES)}" for key in "abcpq")
        lines = [
            f"parameter {values}, K = {self._pick(_VALUES[1:])}, twice = 2*a, dose = 1",
            f"compartment cell = {self._pick(('2', '1', 'K'))}, nucleus = 1/2",
            f"fixed species F = {self._pick(('2', '1', '0', '0.5', 'c + 1'))}",
            "function scaled(x) = x*b",
            "function saturated(x, k) = x/(k + x)",
            *(f"species {s} = {self._initial()}{self._homes[s]}" for s in self._species),
            f"let pool = {self._total(self._groups[0])}",
        ]
        for _ in range(self._random.randint(2, 4)):
            lines += self._family()
        observable = self._observable()
        if self._chance(0.3):
            lines.append(f"R' = {self._regulation()} + {self._pick(self._species)} - R")
            observable = self._pick(("R", f"R, {observable}"))
        for _ in range(self._pick((0, 0, 0, 1, 2))):
            lines.append(self._event())
        return "\n".join([*lines, f"observe {observable}", ""])

    def _chance(self, share):
        return self._random.random() < share

    def _initial(self):
        return self._pick(("0", "1", "1", "2", "0.7", "0.3", "F", "a + 1", "F/2 + b", "scaled(2)"))

    def _total(self, group):
        return " + ".join(s if self._weights[s] == "1" else f"{self._weights[s]}*{s}" for s in group)

    def _family(self):
        """One reaction for each member of a group."""
        source, target = self._random.sample(self._groups, 2)
        constant, form = (
            self._pick(_CONSTANTS),
            self._pick(("plain", "plain", "both", "buffered", "counted", "rate")),
        )
        count, own = self._pick(_COUNTS), self._pick(_COUNTS)
        regulation = self._regulation(changed=[*source, *target])
        renews, vanishes = self._chance(0.5), self._chance(0.15)
        lines = []
        for index, species in enumerate(source):
            product = "" if vanishes else target[index % len(target)]
            k = self._pick(_CONSTANTS) if self._chance(0.08) else constant
            if form == "both" and product:
                lines.append(f"{species} <-> {product} @ {k}, c")
            elif form == "buffered":
                lines.append(f"{species} + F -> {product} @ {k.replace('F', 'a')}")
            elif form == "counted" and product:
                lines.append(f"{species} -> {f'{own} {species} + ' * renews}{count} {product} @ {k}")
            elif form == "rate":
                lines.append(f"{species} -> {product} rate {k}*{species}*{regulation}")
            else:
                lines.append(f"{species} -> {product} @ {k}")
        return lines

    def _regulation(self, changed=()):
        group, species = self._pick(self._groups), self._pick(self._species)
        level, member = self._pick(
            (("pool", "A0"), (f"({self._total(group)})", group[0]), (species, species))
        )
        # A rate that switches on what it changes can slide along the threshold, where libRoadRunner never ends.
        switch = "time" if member in changed else level
        return self._pick(
            (
                f"saturated({level}^2, K)",
                f"mm({level}^2, 1, K + 1)",
                f"1/(1 + {level}^2)",
                f"(1 + {level}^2)^0.5",
                f"hillr(1 + {level}^2, 1, K, 1 + q)",
                f"piecewise(1, {switch} > 0.3719, 0.5)",
                f"(1 + ({switch} < 0.8137))",
                f"piecewise(2, {self._pick(self._species)} > 0, 1)",
                "piecewise(a/c, c > 0, 1)",
                f"exp(-{level}^2)",
            )
        )

    def _observable(self):
        first, last = self._groups[0], self._groups[-1]
        plain = " + ".join(last)
        return self._pick(
            (
                plain,
                plain,
                last[0],
                "pool",
                f"{plain}, pool",
                f"{plain} + F",
                f"share = ({plain})/(1 + pool^2)",
                f"{first[0]} - {first[1]}",
            )
        )

    def _event(self):
        group = self._pick(self._groups)
        trigger = self._pick(
            ("time >= 0.3", "time >= 0.3", "time > 0.55", "time > 0.1 + c/3", "pool < 0.6173")
        )
        timing = self._pick(
            ("", "", ", values from trigger", " after 0.21", " after 0.21, values from trigger")
        )
        change = self._pick(
            (
                f"{group[0]} = {group[0]} + dose",
                ", ".join(f"{species} = {species}/2" for species in group),
                f"{group[-1]} = 0.1",
                "dose = dose + 1",
                f"{group[0]} = {group[0]} - 0.01, {self._groups[0 if group is not self._groups[0] else 1][0]} = 1",
                "F = F + 1",
            )
        )
        return f"event when {trigger}{timing}: {change}"

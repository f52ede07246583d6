"""Each graded problem as a student works it, with every step rounded to three figures.

For each number that is asked for, in order, a function yields what honest routes give, and then
what the usual mistakes give. Nothing here uses the library.
"""

from math import ceil, exp, log, prod, sqrt


def r(x):
    return float(f"{x:.3g}")


def risk(a, b):
    return r(a / (a + b))


def odds(p):
    return r(p / r(1 - p))


def risk_ratio(a, b, c, d):
    first, second = risk(a, b), risk(c, d)
    return [first / second], [a * d / (b * c), second / first]


def odds_ratio(a, b, c, d):
    return [a * d / (b * c), r(a / b) / r(c / d)], [b * c / (a * d), risk(a, b) / risk(c, d)]


def limits(ratio, variance):
    error = r(sqrt(variance))
    for margin in (-r(1.96 * error), r(1.96 * error)):
        honest = [exp(r(r(log(ratio)) + margin)), ratio * r(exp(margin))]
        yield honest, [ratio + margin, ratio * exp(margin / 1.96), ratio * exp(margin * error)]


def summed(t):
    return [x + y for x, y in zip(t[:4], t[4:], strict=True)]


def buffet(a, b, c, d):
    yield [a / (a + b)], [a / b, 100 * a / (a + b)]
    yield [c / (c + d)], [c / d, 100 * c / (c + d)]
    yield risk_ratio(a, b, c, d)
    yield odds_ratio(a, b, c, d)


def hot_tubs(*t):
    variance = r(sum(r(1 / x) for x in t))
    honest, mistakes = odds_ratio(*t)
    yield honest, mistakes
    yield [sqrt(variance)], [variance]
    yield from limits(r(honest[0]), variance)


def bakers(a, b, c, d, before):
    ratio = r(risk(a, c) / risk(b, d))
    after = r(odds(before) * ratio)
    yield [ratio], [a * d / (b * c), risk(a, b) / risk(c, d)]
    yield [after / r(1 + after)], [after, before * ratio, a / (a + b)]


def runners(a, b, c, d):
    variances = []
    for ill, well in ((a, b), (c, d)):
        p, n = risk(ill, well), ill + well
        variances.append(r(r(1 - p) / r(n * p)))
        yield [variances[-1], r(1 / ill) - r(1 / n)], [p * (1 - p) / n, 1 / ill + 1 / well, 1 / ill]
    yield risk_ratio(a, b, c, d)
    yield from limits(r(risk(a, b) / risk(c, d)), r(sum(variances)))


def damp(a, b, c, d):
    first, second, everyone = risk(a, b), risk(c, d), risk(a + c, b + d)
    fraction, ratio = r(r(first - second) / first), r(first / second)
    yield [first - second], [second - first, ratio]
    yield [fraction, (ratio - 1) / ratio], [1 - fraction, 1 - second / everyone]
    yield [r(everyone - second) / everyone, risk(a, c) * fraction], [fraction, everyone - second]


def rash(a, b, c, d):
    yield [1 - r(0.025 ** r(1 / d))], [1 - 0.05 ** (1 / d), 3 / d]
    chance = prod(r((a + b - k) / (a + b + d - k)) for k in range(int(a)))
    yield [chance], [((a + b) / (a + b + d)) ** a, 2 * chance]


def hospital(a, b, c, d, first, second, other):
    stay = [(1 - first) * (1 - second), 1 - first, 1 - second, 1]
    chances = [r(1 - r(x * (1 - other))) for x in stay]
    ward = [r(x * y) for x, y in zip((a, b, c, d), chances, strict=True)]
    yield [r(a / b) / r(c / d)], []
    yield [chances[0]], [first + second + other, first * second * other]
    yield odds_ratio(*ward)


def pills(both, case, control, neither):
    gap, pairs = abs(case - control), case + control
    yield [case / control], [control / case, both * neither / (case * control)]
    yield [(gap - 1) ** 2 / pairs], [gap**2 / pairs]


def shifts(*t):
    strata = t[:4], t[4:]
    top = r(sum(r(a * d / (a + b + c + d)) for a, b, c, d in strata))
    bottom = r(sum(r(b * c / (a + b + c + d)) for a, b, c, d in strata))
    yield from (odds_ratio(*x) for x in (*strata, summed(t)))
    yield [top / bottom], [bottom / top, odds_ratio(*summed(t))[0][0]]


def trial(*t):
    tables = t[:4], t[4:], summed(t)
    yield from (odds_ratio(*x) for x in tables)
    for a, b, c, d in tables:
        yield [risk(a, b) - risk(c, d)], [risk(c, d) - risk(a, b)]


def doctors(*t):
    common, crude = (r(odds_ratio(*x)[0][0]) for x in (t[:4], summed(t)))
    mild = risk(t[0] + t[1], t[4] + t[5])
    untreated = r(r(mild * risk(*t[2:4])) + r((1 - mild) * risk(*t[6:])))
    standardized = r(r((t[0] + t[4]) / (t[1] + t[5])) / odds(untreated))
    yield odds_ratio(*t[:4])
    yield odds_ratio(*summed(t))
    yield [standardized], [common, crude]
    yield [standardized - common], [common - standardized, crude - common]
    yield [crude - standardized], [standardized - crude, crude - common]


def picnic(*t):
    dishes = t[:4], t[4:8], t[8:]
    yield from (risk_ratio(*x) for x in dishes)
    a, b, c, _ = max(dishes, key=lambda x: risk_ratio(*x)[0])
    yield [a / (a + c)], [a / (a + b)]


def welders(a, first, c, second):
    rates = r(1000 * a / first), r(1000 * c / second)
    yield from (([x], [x / 1000]) for x in rates)
    yield [rates[0] / rates[1]], [a / c, rates[1] / rates[0]]
    yield from limits(r(rates[0] / rates[1]), r(r(1 / a) + r(1 / c)))


def seaside(*t):
    deaths, years, shares, national = (t[k::4] for k in range(4))
    rates = [r(1000 * x / y) for x, y in zip(deaths, years, strict=True)]
    crude = 1000 * sum(deaths) / sum(years)
    expected = r(sum(r(x * y / 1000) for x, y in zip(years, national, strict=True)))
    yield [crude], [sum(rates) / 3]
    yield [sum(r(x * y) for x, y in zip(rates, shares, strict=True))], [crude, sum(rates) / 3]
    yield [expected], [1000 * expected]
    yield [sum(deaths) / expected], [expected / sum(deaths)]


def noise(*t):
    yield odds_ratio(*t[2:4], *t[:2])
    yield odds_ratio(*t[4:], *t[:2])
    n, cases, some, much = sum(t), sum(t[::2]), sum(t[2:4]), sum(t[4:])
    share, mean = r(cases / n), r((some + 2 * much) / n)
    spread = r(r((some + 4 * much) / n) - r(mean**2))
    covariance = r(r((t[2] + 2 * t[4]) / n) - r(share * mean))
    correlation = r(covariance / r(sqrt(r(spread * r(share * (1 - share))))))
    excess = t[2] + 2 * t[4] - r(cases * mean)
    statistic = (n - 1) * r(correlation**2)
    yield [statistic, excess**2 / r(cases * (n - cases) / (n - 1) * spread)], [sqrt(statistic)]


def quarry(*t):
    ratios = [risk_ratio(*t[k : k + 2], *t[6:]) for k in (0, 2, 4)]
    yield from ratios
    both, smoke, dust = (r(honest[0]) for honest, _ in ratios)
    yield [both - smoke - dust + 1], [both - smoke - dust, both - smoke * dust]
    yield [both / r(smoke * dust)], [smoke * dust / both, both / (smoke + dust)]


def diagram(*t):
    strata = t[:4], t[4:8]
    top = r(sum(r(a * (c + d) / (a + b + c + d)) for a, b, c, d in strata))
    bottom = r(sum(r(c * (a + b) / (a + b + c + d)) for a, b, c, d in strata))
    yield risk_ratio(*summed(t[:8]))
    yield [top / bottom], [bottom / top, *risk_ratio(*summed(t[:8]))[0]]


def screening(a, b, c, d, prevalence):
    true, false = r(risk(a, c) * prevalence), r(r(1 - risk(d, b)) * (1 - prevalence))
    yield [a / (a + c)], [a / (a + b)]
    yield [d / (b + d)], [d / (c + d), b / (b + d)]
    yield [true / r(true + false)], [a / (a + b), true / false]


def migraine(a, b, c, d, sensitivity, specificity):
    ratio, cases = r(risk(a, b) / risk(c, d)), []
    yield risk_ratio(a, b, c, d)
    yield [ratio + r(sqrt(r(ratio * (ratio - 1))))], [ratio, sqrt(ratio * (ratio - 1))]
    for reported, size in ((a, a + b), (c, c + d)):
        left = r(reported - r((1 - specificity) * size))
        cases.append(r(left / (sensitivity + specificity - 1)))
        yield [cases[-1]], [reported / sensitivity, left]
    yield [r(cases[0] / (a + b)) / r(cases[1] / (c + d))], [ratio]


def plan(usual, hoped, lost):
    """This problem says not to round until the end, so only the deviates are rounded."""
    mean = (usual + hoped) / 2
    null, other = sqrt(2 * mean * (1 - mean)), sqrt(usual * (1 - usual) + hoped * (1 - hoped))

    def size(first, second):
        return ceil(((first * null + second * other) / (usual - hoped)) ** 2)

    sizes = size(1.96, 0.842), size(1.96, 0.84)
    yield sizes, [size(1.645, 0.842), size(1.96, 1.28), 2 * sizes[0]]
    yield [ceil(x / (1 - lost)) for x in sizes], [sizes[0], ceil(sizes[0] * (1 + lost))]


def classes(a, b, c, d, e, f):
    yield risk_ratio(a + c, b + d, e, f)
    yield risk_ratio(a, b, e, f)
    yield risk_ratio(a, b, c + e, d + f)
    invited = a + b + c + d
    falls = [r(risk(e, f) * invited) - c, r(e * r(invited / (e + f))) - c]
    yield falls, [risk(e, f) * (a + b)]
    yield [a / x for x in falls], [risk(a, b) / risk(e, f)]


def pilot(*t):
    people = [(float(str(x).rstrip("+")), not str(x).endswith("+")) for x in t]

    def at(month, group):
        return sum(x == (month, True) for x in group), sum(x >= month for x, _ in group)

    months = sorted({x for x, died in people if died})
    for arm in (people[:6], people[6:]):
        steps = [at(x, arm) for x in months if x <= 12]
        share = prod(r(1 - deaths / size) for deaths, size in steps if size)
        yield [share], [1 - share]
    observed, expected, variance = sum(died for _, died in people[:6]), 0, 0
    for month in months:
        (deaths, n), (_, treated) = at(month, people), at(month, people[:6])
        expected += r(deaths * treated / n)
        variance += r(treated * (n - treated) * deaths * (n - deaths) / (n * n * (n - 1)))
    gap = observed - r(expected)
    yield [observed], [observed + 1]
    yield [expected], [observed]
    yield [r(gap**2) / r(variance)], [gap**2 / expected]


def night_work(intercept, night, older, *workers):
    ratio, risks = r(exp(night)), []
    yield [ratio], [night, 10**night]
    for terms in (night, night + older, 0, older):
        fitted = r(exp(intercept + terms))
        risks.append(r(fitted / r(1 + fitted)))
        yield [risks[-1]], [fitted]
    young = risk(*workers)
    means = [r(r(young * x) + r((1 - young) * y)) for x, y in (risks[:2], risks[2:])]
    standardized = r(odds(means[0]) / odds(means[1]))
    yield [standardized], [ratio, means[0] / means[1]]
    yield [standardized - ratio], [ratio - standardized]


def review(*t):
    trials = t[:4], t[4:8], t[8:12]
    yield from (risk_ratio(*x) for x in trials)
    logs, variances = [r(log(r(risk_ratio(*x)[0][0]))) for x in trials], []
    for a, b, c, d in trials:
        variances.append(r(r(1 / a) - r(1 / (a + b)) + r(1 / c) - r(1 / (c + d))))
        yield [variances[-1]], [1 / a + 1 / b + 1 / c + 1 / d, sqrt(variances[-1])]
    pooled = []
    for between in (0, t[12]):
        weights = [r(1 / r(x + between)) for x in variances]
        total = r(sum(weights))
        mean = r(r(sum(r(x * y) for x, y in zip(weights, logs, strict=True))) / total)
        pooled.append((exp(mean), weights[2] / total))
    for right, wrong in (pooled, pooled[::-1]):
        yield from (([x], [y]) for x, y in zip(right, wrong, strict=True))


WORKINGS = (
    *(buffet, hot_tubs, bakers, runners, damp, rash, hospital, pills, shifts, trial, doctors),
    *(picnic, welders, seaside, noise, quarry, diagram, screening, migraine, plan, classes),
    *(pilot, night_work, review),
)


def _read(cell):
    text = cell.replace(",", "").replace("−", "-")
    if text.endswith("+") or "→" in text:
        return text
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def worked(chapter, problem):
    """Each number that a problem asks for, its honest answers as typed, and its mistakes."""
    cells = [_read(x) for table in problem.tables for row in table[1:] for x in row[1:]]
    figures = [(label, x) for label, _, x in problem.labelled() if hasattr(x, "tolerance")]
    for (label, figure), lists in zip(figures, WORKINGS[chapter - 1](*cells), strict=True):
        honest, mistakes = ([round(x) if figure.whole else r(x) for x in xs] for xs in lists)
        yield label, figure, honest, mistakes

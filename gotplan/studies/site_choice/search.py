"""The best set of sites of each size: by enumeration, or by adding and swapping."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations

from gotplan.studies.site_choice.candidates import Demand, Sites
from gotplan.studies.site_choice.trials import Trials

_FEW_SETS = 40
_FEW_PARCELS_TO_SOLVE = 12_000  # over all sets and days
_MOST_COVERS = 50_000
_FINALISTS = 3
_MOST_FINALISTS = 8
_SHORTLIST = 8


def few_enough(days: Sequence[Demand], candidates: int, count: int) -> bool:
    """Whether trying every set of up to `count` candidates is quick."""
    sets = sum(math.comb(candidates, size) for size in range(count + 1))
    parcels = sum(len(day.instance.parcels) for day in days)
    return sets <= _FEW_SETS or sets * max(parcels, 1) <= _FEW_PARCELS_TO_SOLVE


def best_sets(trials: Trials, count: int, exhaustive: bool) -> list[Sites]:
    """The best set with no site, with one, and so on up to `count`."""
    best = trials.ranked([frozenset()], screening=False, near=frozenset())
    for size in range(1, count + 1):
        if exhaustive:
            best.append(_enumerated(trials, best[-1]))
        else:  # the smaller sets are only steps on the way, so the time goes to the answer
            finalists = _MOST_FINALISTS if size == count else _FINALISTS
            best.append(_searched(trials, best[-1], finalists))
    return best


def _enumerated(trials: Trials, smaller: Sites) -> Sites:
    sets = _sets_of(trials.candidates, len(smaller) + 1)
    if trials.effort.method == "ga":
        return _winner(trials, sets, smaller, _MOST_FINALISTS)
    return trials.ranked(sets, screening=False, near=smaller)[0]


def _searched(trials: Trials, smaller: Sites, finalists: int) -> Sites:
    """Add the best site, then swap one site for another while that helps."""
    grown = [smaller | {site} for site in trials.candidates if site not in smaller]
    best = _winner(trials, [*grown, *_best_cover(trials, len(smaller) + 1)], smaller, finalists)
    while len(best) > 1:
        swaps = [best - {old} | {new} for new in _shortlist(trials, best) for old in sorted(best)]
        fresh = [sites for sites in swaps if not trials.tried.get(sites)]
        if (winner := _winner(trials, [best, *fresh], best, finalists)) == best:
            break
        best = winner
    return best


def _winner(trials: Trials, sets: Iterable[Sites], near: Sites, finalists: int) -> Sites:
    """Solve the best of a screening in full, then those that its error could have held back."""
    screened = trials.ranked(sets, screening=True, near=near)
    leader = trials.ranked(screened[:_FINALISTS], screening=False, near=near)[0]
    lead, share = trials.score(leader), 1 - trials.screening_error
    rivals = ((sites, trials.score(sites)) for sites in screened[_FINALISTS:finalists])
    # Where screening fitted fewer parcels in, its GOT says nothing of a full solve's.
    close = [s for s, own in rivals if own[:2] != lead[:2] or own.mean_got_s * share < lead[2]]
    return trials.ranked([leader, *close], screening=False, near=leader)[0]


def _shortlist(trials: Trials, best: Sites) -> list[str]:
    """The other candidates, those first that did best in the largest sets tried."""
    tried = sorted(trials.tried, key=lambda sites: (-len(sites), trials.standing(sites)))
    sites = dict.fromkeys([*(site for each in tried for site in sorted(each)), *trials.candidates])
    return [site for site in sites if site not in best][:_SHORTLIST]


def _best_cover(trials: Trials, size: int) -> list[Sites]:
    """A set that serves the most parcels, which adding sites one by one can miss."""
    helpful = [site for site in trials.candidates if any(d.reach.get(site) for d in trials.days)]
    if not 0 < math.comb(len(helpful), size) <= _MOST_COVERS:
        return []
    return [min(_sets_of(helpful, size), key=trials.unserved)]


def _sets_of(sites: Sequence[str], size: int) -> Iterable[Sites]:
    return map(frozenset, combinations(sites, size))

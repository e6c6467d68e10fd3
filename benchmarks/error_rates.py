"""How often the under-five method cries wolf, and how close sibling imputation comes. About 40 minutes."""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import pandas as pd

from calculators import mortality
from vaplan.examples import synthetic


def one_site(children: int, shock: float, seed: int) -> dict[str, float]:
    counts = mortality.count_episodes(synthetic.surveillance_site(children, shock=shock, seed=seed))
    found = mortality.excess_under_five(
        counts, forecast_from="2020-01-01", replicates=0 if shock > 1 else 100, seed=seed
    )
    plain = mortality.excess_under_five(
        counts, forecast_from="2020-01-01", replicates=0, seed=seed, correct_bias=False
    )
    total, months = found.overall.iloc[-1], found.table.query("indicator == 'u5mr'")
    row = {
        "children": children,
        "shock": shock,
        **{
            f"{name}: {at}": table.overall.relative_excess[place]
            for name, table in (("corrected", found), ("published", plain))
            for place, at in ((0, "nmr"), (3, "cmr"), (4, "u5mr"))
        },
        "shocks: above": total.observed > total.shock_upper,
        "shocks: below": total.observed < total.shock_lower,
    }
    if found.replicates:
        row["resamples: above"], row["resamples: below"] = total.excess_lower > 0, total.excess_upper < 0
        row["verdict excess"], row["months above"] = (
            total.verdict == "excess",
            (months.excess_lower > 0).mean(),
        )
    return row


def main(sites: int) -> None:
    gaps = pd.concat(
        mortality.validate_imputation(synthetic.siblings(8000, seed=seed), seed=seed) for seed in range(40)
    )
    print(gaps.groupby("method").gap.agg(["mean", "std"]).round(3), flush=True)
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        rows = pool.map(one_site, *zip(*product((20_000, 100_000), (1.0, 1.5), range(sites)), strict=True))
        print(pd.DataFrame(rows).astype(float).groupby(["children", "shock"]).mean().round(3).T)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)

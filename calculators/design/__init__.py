"""How many: verbal autopsy sample size, its checks and cost, and maternal mortality survey size."""

from calculators.design._cost import Cost, UnitCosts, affordable_clusters, design_cost
from calculators.design._formula import Assumptions, Direction, clusters_for_rates, formula_power
from calculators.design._power import SimulatedPower, monte_carlo_error, simulate_power, smallest_sufficient
from calculators.design._sample_size import (
    CSMF_LEVELS,
    BothDirections,
    SampleSize,
    annual_deaths,
    both_directions,
    clusters_needed,
    csmf_ranges,
    detectable_change,
    size_curve,
)
from calculators.design._subgroups import (
    interviewed_shares,
    mccd_coverage,
    one_sex_size,
    reallocate_for_mccd,
    subgroup_precision,
)
from calculators.design._variation import (
    KEstimate,
    cluster_design_effect,
    intracluster_correlation,
    k_covering,
    k_from_bounds,
    k_from_pilot,
    k_from_regions,
    maximum_inflation,
    sensitivity,
    size_variation,
)

__all__ = [
    "Assumptions",
    "BothDirections",
    "CSMF_LEVELS",
    "Cost",
    "Direction",
    "KEstimate",
    "SampleSize",
    "SimulatedPower",
    "UnitCosts",
    "affordable_clusters",
    "annual_deaths",
    "both_directions",
    "cluster_design_effect",
    "clusters_for_rates",
    "clusters_needed",
    "csmf_ranges",
    "design_cost",
    "detectable_change",
    "formula_power",
    "interviewed_shares",
    "intracluster_correlation",
    "k_covering",
    "k_from_bounds",
    "k_from_pilot",
    "k_from_regions",
    "maximum_inflation",
    "mccd_coverage",
    "monte_carlo_error",
    "one_sex_size",
    "reallocate_for_mccd",
    "sensitivity",
    "simulate_power",
    "size_curve",
    "size_variation",
    "smallest_sufficient",
    "subgroup_precision",
]

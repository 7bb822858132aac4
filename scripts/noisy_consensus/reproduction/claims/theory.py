"""The claims of Sections II and III: the theorems, the remarks, the expectations and the propositions."""

import numpy as np
import pandas as pd

from noisy_consensus.pipeline.experiments import PAPER
from noisy_consensus.reproduction.claims import rules
from noisy_consensus.reproduction.claims.rules import PARTLY, TOLERANCE, Claim, Finding, Tables
from noisy_consensus.reproduction.verification import printed


def _solved(tables: Tables) -> pd.DataFrame:
    return pd.concat([tables[name] for name in PAPER], ignore_index=True).dropna(subset="exact")


def _formula(column: str) -> rules.Judge:
    what = "its difference from the sum over all patterns"
    return lambda tables: rules.vanishes(tables["enumeration"], tables["enumeration"][column], what)


def lemma_1(tables: Tables) -> Finding:
    rows, others = tables["enumeration"], tables["models"]
    return Finding(
        rules.holds([*(rows.k_norm < 1 - TOLERANCE), *(others.k_norm < 1 - TOLERANCE)]),
        f"For RIDL, in {rules.tried(rows)}, ‖K‖ is at most {rows.k_norm.max():.6f}. Beyond it, in "
        f"{rules.tried(others)}, it is at most {others.k_norm.max():.6f}.",
        "confirmed if ‖K‖ < 1: the mean square disagreement then falls geometrically, which suffices",
    )


def theorem_1(tables: Tables) -> Finding:
    what = "its relative distance from J"
    summed = rules.both(
        *(
            rules.vanishes(rows, rows.theorem_1_left / rows.exact - 1, f"{what} {which}")
            for rows, which in ((tables["enumeration"], "under RIDL"), (tables["models"], "beyond RIDL"))
        )
    )
    runs = tables["simulation"]
    inside = (runs.low <= runs.exact) & (runs.exact <= runs.high)
    return Finding(
        rules.holds([summed.verdict == rules.CONFIRMED, *inside]),
        f"{summed.evidence} {inside.sum()} of {len(runs)} simulations hold that J in their interval.",
        f"{summed.rule} and every interval holds J",
    )


def uncorrelated_noise(tables: Tables) -> Finding:
    rows = tables["noises"]
    independent, bursts = rows.itertuples()
    return Finding(
        rules.tally((rows.exact / rows.theorem_1 - 1).abs() <= TOLERANCE),
        "Two nodes average over a link that is on half of the time. With noise that is independent of the "
        f"link, J is {independent.exact:g}, and the theorem gives {independent.theorem_1:g}. Let each node's "
        "noise be ±√2 in the steps before the link is off, and 0 in the others. It is still uncorrelated, "
        f"with mean 0 and variance 1, but J is {bursts.exact:g}, and the theorem gives {bursts.theorem_1:g}.",
        "confirmed if the theorem gives J for both noises, and partly if for one",
    )


def theorem_1_proof(tables: Tables) -> Finding:
    rows = tables["examples"]
    values = "; ".join(
        f"{r.model}: E‖PΩ‖² = {r.expected_norm:.6f}, ‖K‖ = {r.k_norm:.6f}" for r in rows.itertuples()
    )
    return Finding(
        rules.tally(rows.expected_norm < 1 - TOLERANCE),
        f"On a path of 6 nodes, {values}. The theorem itself needs only ‖K‖ < 1.",
        "confirmed if it holds for all of these models, which satisfy Assumption 1, and partly if for some",
    )


def remark_1(tables: Tables) -> Finding:
    rows = tables["enumeration"]
    errors = rows[["theorem_1_both", "theorem_1_right"]].div(rows.theorem_1_left, axis=0) - 1
    what = "the asymmetry of K, and the relative difference between the three values of J,"
    return rules.vanishes(rows, errors.join(rows.k_asymmetry), what)


def commutes(tables: Tables) -> Finding:
    rows = tables["commutators"]
    values = "; ".join(f"{row.error:g} for P = {row.matrix}" for row in rows.itertuples())
    return Finding(
        rules.tally(rows.error <= TOLERANCE),
        f"The largest entry of ΩP − PΩ is {values}. The paper uses it only for symmetric P.",
        "confirmed if it vanishes for both stochastic matrices, and partly if for one",
    )


def theorem_2(tables: Tables) -> Finding:
    names = {"theorem_2_lower": "lower", "theorem_2_upper": "upper"}
    ridl = pd.concat([_solved(tables), tables["enumeration"].rename(columns=names)], ignore_index=True)
    return rules.both(
        *(
            rules.ordered(rows, ("J_LB", rows.lower), ("J", rows.exact), ("J_UB", rows.upper))
            for rows in (ridl, tables["models"].rename(columns=names))
        )
    )


def remark_2(tables: Tables) -> Finding:
    rows = tables["enumeration"].query("activation == 1")
    errors = rows[["theorem_2_lower", "theorem_2_upper"]].div(rows.theorem_1_left, axis=0) - 1
    return rules.vanishes(rows, errors, "the relative distance of either bound from J")


def doubly_stochastic(tables: Tables) -> Finding:
    rows = tables["enumeration"]
    return Finding(
        rules.holds([rows.stochastic_error <= TOLERANCE, rows.least_entry >= 0, rows.least_diagonal > 0]),
        f"Over every pattern in {rules.tried(rows)}, rows and columns sum to 1 within "
        f"{rows.stochastic_error.max():.1e}, the least entry is {rows.least_entry.min():g} and the least "
        f"diagonal entry {rows.least_diagonal.min():.3g}.",
        f"confirmed if the sums hold to {TOLERANCE:g}, no entry is negative and the diagonal is positive",
    )


def not_a_function_of_the_mean(tables: Tables) -> Finding:
    first, second = tables["examples"].iloc[0], tables["examples"].iloc[1]
    distance = np.abs(np.subtract(first["mean"], second["mean"])).max()
    return Finding(
        rules.holds([distance <= TOLERANCE, abs(first.exact / second.exact - 1) > TOLERANCE]),
        f"On a path of 6 nodes, J is {first.exact:.6f} for {first.model} and {second.exact:.6f} for "
        f"{second.model}, while their E[P] differ by {distance:.1e}.",
        "confirmed if the same E[P] gives different J",
    )


def not_a_function_of_the_laplacian(tables: Tables) -> Finding:
    rows, (first, second) = tables["enumeration"], tables["cospectral"].itertuples()
    distance = np.abs(np.subtract(first.spectrum, second.spectrum)).max()
    formula = rows.second_moment_error.max(skipna=False)
    spectrum_fails = distance <= TOLERANCE < abs(first.exact / second.exact - 1)
    return Finding(
        rules.tally([spectrum_fails, not formula <= TOLERANCE]),
        f"L's eigenvalues do not determine it: two graphs of 6 nodes whose spectra agree to {distance:.1e} "
        f"have J = {first.exact:.6f} and {second.exact:.6f} at p = 0.5 and ε = 0.2. L's entries do, given p "
        "and ε: E[L(t) ⊗ L(t)] = p⁴·L ⊗ L + p³(1 − p)·Σ L_v ⊗ L_v + p²(1 − p)²·Σ L_e ⊗ L_e, where L_e is the "
        f"Laplacian of one edge and L_v that of the edges at one node. In {rules.tried(rows)}, this differs "
        f"from the sum over all patterns by at most {formula:.1e}.",
        "confirmed if neither the eigenvalues nor that formula give it, and partly if one does",
    )


def proposition_1(tables: Tables) -> Finding:
    rows = tables["enumeration"]
    errors = pd.concat([rows[f"proposition_1_{s}"] / rows[f"theorem_2_{s}"] - 1 for s in ("lower", "upper")])
    return rules.vanishes(rows, errors, "their relative distance from Theorem 2 summed over all patterns")


def resistance_formula(tables: Tables) -> Finding:
    rows = tables["enumeration"]
    return rules.vanishes(rows, rows.resistance_error, "its relative distance from Σ_{i<j} R_ij / N²")


def resistance_limits(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Proposition 2's two limits on J, for each row."""
    low, high = printed.proposition_2(rows.activation, rows.step * rows.max_degree)
    scale = rows.noise_variance * rows.average_resistance / rows.step
    return low * scale, high * scale


def proposition_2(tables: Tables) -> Finding:
    rows = _solved(tables)
    low, high = resistance_limits(rows)
    return rules.ordered(rows, ("(lower limit)", low), ("J", rows.exact), ("(upper limit)", high))


CLAIMS = [
    Claim(
        "lemma_1",
        "Lemma 1",
        "Without noise the dynamics reach consensus with probability 1",
        lemma_1,
    ),
    Claim(
        "theorem_1",
        "Theorem 1",
        "J = σ²(vecᵀ(I)(I − K)⁻¹vec(I) − 1)/N, with K = E[PΩ ⊗ P], for noise independent of P",
        theorem_1,
    ),
    Claim(
        "theorem_1_uncorrelated_noise",
        "Theorem 1",
        "It is enough that the noise be uncorrelated across nodes and time",
        uncorrelated_noise,
        proven=PARTLY,
    ),
    Claim(
        "theorem_1_proof_norm",
        "Proof of Theorem 1",
        "E[‖PΩ‖²‖P‖²] < 1 under Assumption 1",
        theorem_1_proof,
        proven=PARTLY,
    ),
    Claim("remark_1", "Remark 1", "K is symmetric, and E[PΩ ⊗ PΩ] or E[P ⊗ PΩ] gives the same J", remark_1),
    Claim("remark_1_commutes", "Remark 1", "Ω commutes with any stochastic matrix", commutes, proven=PARTLY),
    Claim("theorem_2", "Theorem 2", "J_LB ≤ J ≤ J_UB", theorem_2),
    Claim("remark_2", "Remark 2", "Without randomness both bounds equal J", remark_2),
    Claim(
        "ridl_doubly_stochastic",
        "Section III",
        "For ε < 1/d_max every P(t) is doubly stochastic",
        doubly_stochastic,
    ),
    Claim(
        "k_expansion",
        "Section III",
        "K = E[P ⊗ P] − 11ᵀ/N ⊗ E[P], and the expansion of E[P ⊗ P]",
        _formula("k_error"),
    ),
    Claim("expected_p", "Section III", "E[P] = I − εp²L", _formula("mean_error")),
    Claim(
        "index_not_from_mean", "Section III", "J is not a function of E[P] alone", not_a_function_of_the_mean
    ),
    Claim(
        "second_moment_not_from_laplacian",
        "Section III",
        "E[P ⊗ P] cannot be written as a function of L",
        not_a_function_of_the_laplacian,
        proven=PARTLY,
    ),
    Claim(
        "expected_products",
        "Proof of Proposition 1",
        "The formulas for E[D²], E[DA], E[AD] and E[A²]",
        _formula("products_error"),
    ),
    Claim(
        "expected_p_squared",
        "Proof of Proposition 1",
        "E[P²] = I + 2εp²(ε − εp − 1)L + ε²p³L²",
        _formula("square_error"),
    ),
    Claim(
        "proposition_1",
        "Proposition 1",
        "Both bounds follow from the Laplacian's eigenvalues as printed",
        proposition_1,
    ),
    Claim(
        "average_resistance",
        "Section III",
        "The average effective resistance is (1/N)Σ1/λ_i",
        resistance_formula,
    ),
    Claim("proposition_2", "Proposition 2", "σ²R_ave/(2p²ε) ≤ J ≤ σ²R_ave/(2p³(1 − k)ε)", proposition_2),
]

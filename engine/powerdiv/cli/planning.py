"""This module carries out `powerdiv power` and `powerdiv simulate`, which help to plan a study."""

from argparse import Namespace
from dataclasses import asdict

from powerdiv.basics.errors import InputError
from powerdiv.cli.inputs import analyze_input, read_input, with_other_readings
from powerdiv.cli.output import Answer, controlled, whole_if_possible
from powerdiv.planning.population import NotNormalised, make_population
from powerdiv.planning.power import effect_size, solve_power
from powerdiv.planning.reliability import group_notes, plan_notes
from powerdiv.planning.simulation import SimulationSettings, run
from powerdiv.report.model import Paragraph, note_blocks
from powerdiv.report.tables import planning_tables


def run_power(options: Namespace) -> Answer:
    """Solve for whichever of the effect, n, power and α is not given, and return JSON data and a text report.

    The effect comes from `--w`, from `--proportions` or from the table in FILE.
    """
    w, df, n, analysis = options.w, options.df, options.n, None
    power = options.power
    if options.proportions:
        if options.file or options.expected or options.estimated or options.delta not in (None, 1):
            raise InputError(
                "--proportions plans Pearson's test, so it takes no FILE, --delta, --expected or --estimated."
            )
        power = 0.8 if n is None and power is None else power
    elif options.file:
        if (w, df) != (None, None):
            raise InputError("Give either a FILE or --w and --df, but not both.")
        analysis, _ = analyze_input(options)
        w, df = effect_size(analysis), analysis.df
        n = analysis.n if n is None and power is None else n
    elif df is None:
        raise InputError("Give a FILE, or --proportions, or --df with two of --w, --n and --power.")
    has_effect = len(options.proportions) > 1 if options.proportions else w is not None
    is_last_unknown = has_effect and None not in (n, power)
    usual_alpha = 0.05 if analysis is None else analysis.alpha
    alpha = usual_alpha if options.alpha is None and not is_last_unknown else options.alpha
    plan = solve_power(
        df=df,
        w=w,
        n=n,
        power=power,
        alpha=alpha,
        proportions=options.proportions,
        ratio=options.ratio,
        one_sided=options.one_sided,
    )
    notes = group_notes(plan)
    if analysis is not None:
        with controlled("Simulating") as control:
            notes = plan_notes(plan, analysis, control)
    data = asdict(plan) | {"n": whole_if_possible(plan.n), "notes": notes}
    if plan.proportions is None:
        del data["proportions"], data["group_sizes"], data["exact_power"], data["one_sided"]
    if not (plan.detectable_above or plan.detectable_below):
        del data["detectable_above"], data["detectable_below"]
    answer: Answer = data, [Paragraph(planning_tables.plan_sentence(plan)), *note_blocks(notes)]
    return with_other_readings(answer, analysis.design.table, options) if analysis else answer


def run_simulate(options: Namespace) -> Answer:
    """Simulate rejection rates from the probabilities in FILE, and return JSON data and a text report."""
    if options.estimated:
        raise InputError("A simulation cannot estimate parameters, so --estimated does not apply.")
    table, expected, _ = read_input(options)
    try:
        population = make_population(table, options.rescale, expected)
    except NotNormalised as error:
        raise InputError(f"{error} The option is --rescale.") from None
    population = population.under_null() if options.null else population
    settings = SimulationSettings.checked(
        options.n, options.delta, options.replications, options.alpha, options.seed, options.fisher
    )
    with controlled("Simulating") as control:
        rates = [rate for point in run([population], settings, control) for rate in point.rates]
    notes = population.notes
    data = {
        "results": [asdict(rate) for rate in rates],
        "w": population.w,
        "df": population.df,
        "notes": notes,
    }
    data |= {"replications": settings.replications, "alpha": settings.alpha, "seed": settings.seed}
    caption = (
        f"{'Power' if population.has_effect else 'Type-I error'} at α = {settings.alpha:g}, "
        f"from {settings.replications:,} replications with seed {settings.seed}"
    )
    return with_other_readings(
        (data, [planning_tables.rates(rates, caption), *note_blocks(notes)]), table, options
    )

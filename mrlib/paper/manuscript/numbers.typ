// The numbers that the article takes from the figures' tables.

#import "ledger.typ": *

#let last-point(entries) = last-of(entries, "y", "error")

// The registered test of the field.
#let dims = (square: 2, hypercubic3: 3, hypercubic4: 4, hypercubic5: 5)
#let tests = select("predictions.csv")
#let done = tests.filter(entry => entry.measured != "")
#let worst(..shares) = {
  let misses = done.filter(entry => entry.share in shares.pos()).map(entry => calc.abs(float(entry.measured) / float(entry.predicted) - 1))
  fixed(100 * calc.max(0, ..misses), 1) + "%"
}
#let most-spins = calc.round(calc.max(0, ..tests.map(entry => calc.pow(float(entry.side), dims.at(entry.lattice)))) / 1e6)
#let cut-at(side) = tests.find(entry => entry.side == side and entry.measured == "")
// The miss of a median that was cut off, by a straight line from the quartile through the cut.
#let cut-guess(d, side) = {
  let id = "ours-field-d" + d + "-" + side
  if cut-at(side) == none or row(id + "-cut") == none { return "–" }
  let (early, late) = (float(value(id + "-even-25")), float(value(id + "-cut")))
  let over = float(cut-at(side).over)
  fixed(100 * (late + (late - early) * (0.5 - over) / (over - 0.25) - 1), 0) + "%"
}
#let largest4 = "64"

// The registered tests of the largest hull, and of a lead.
#let torus-miss = {
  let judged = select("hull_predictions.csv").filter(entry => entry.shape != "open" and side-in("ours-hull-" + entry.shape + "-25") == entry.side)
  fixed(100 * calc.max(0, ..judged.map(entry => calc.abs(float(entry.measured) / float(entry.predicted) - 1))), 1) + "%"
}
#let lead-miss(forecast, ..quantities) = {
  let own = select("lead_predictions.csv").filter(entry => entry.quantity in quantities.pos() and entry.measured != "")
  fixed(100 * calc.max(0, ..own.map(entry => calc.abs(float(entry.measured) / float(entry.at(forecast)) - 1))), 0) + "%"
}

#let judged-side(shape) = side-in("ours-hull-" + shape + "-25")

// One row of the table of registered tests: those whose id fits a pattern.
#let tally(name, pattern, within) = {
  let own = rows.filter(entry => entry.id.match(regex(pattern)) != none and "registered" in entry.claim)
  let commit = if own == () { "–" } else { commit-of(own.first().id) }
  let count(word) = str(own.filter(entry => entry.verdict == word).len())
  (name, commit, within, ..("confirmed", "not reproduced", "inconclusive").map(count))
}

// The law of the hull, from an even start.
#let even-misses(lattice, side) = {
  let own = select("hull_even_start.csv", lattice: lattice, side: side)
  own.map(entry => typeset(fixed(100 * (float(entry.ratio) - 1), 0)) + "%").join(", ", last: " and ")
}
#let even-errors = fixed(100 * calc.max(0, ..select("hull_even_start.csv").filter(entry => entry.error != "").map(entry => float(entry.error))), 0) + "%"

// The proof on the ring.
#let widest = select("exit_bounds.csv").last().window
#let bounds = select("exit_bounds.csv", window: widest)
#let last-below-voters = bounds.filter(entry => float(entry.upper) < float(entry.p)).at(-1, default: (p: "–")).p

// The inputs of the theories.
#let rate-of(lattice) = last-of(select("area_rates.csv", lattice: lattice, rule: "majority"), "rate", "error")
#let input(name, d) = last-of(select("field_inputs.csv", dim: d), name, name + "_error")

// How the rule for exponents does on made-up data.
#let trials(..columns) = columns.pos().map(name => select("calibration.csv").map(entry => entry.at(name))).flatten().filter(x => x != "").map(float)
#let named = calc.floor(100 * calc.min(1, ..trials("right_if_ours", "right_if_paper")))
#let wrong = 100 * calc.max(0, ..trials("wrong_if_ours", "wrong_if_paper"))

// The survey of fits, and the early growth of domains.
#let peak-slopes = select("slope_windows.csv").filter(entry => entry.statistic not in ("mean", "median"))
#let steep-slopes = peak-slopes.filter(entry => float(entry.slope) >= 1.23)
#let walls-d4 = last-point(select("growth_law.csv", panel: "2", series: "$d = 4$"))

// Stripes, and the ring.
#let kappa-of(series) = last-of(select("stripe_lifetime.csv", panel: "1", series: series), "y", "error")
#let ring-peak = fixed(select("ring_time_distribution.csv", panel: "1", series: "theory").sorted(key: entry => float(entry.y)).last().x, 3)
#let ring-tail = if row("ours-ring-mean") == none { "–" } else { fixed(2 * calc.pi * calc.pi / 3 * float(stated("ours-ring-mean")), 3) }

// Every measured number in the article comes through these functions.

#let rows = csv("claims.csv", row-type: dictionary)
#let blank = (claim: "", paper: "–", ours: "–", error: "", interval: "", verdict: "not run")
#let row(id) = rows.find(entry => entry.id == id)
#let field(id, name) = (if row(id) == none { blank } else { row(id) }).at(name)
#let typeset(text) = text.replace("-", "−")

// What was stated, what we found, the range that was judged, and the verdict.
#let stated(id) = typeset(field(id, "paper").trim(regex("[<> ]")))
#let value(id) = typeset(field(id, "ours").split(" (").first())
#let found(id) = box(value(id) + if field(id, "error") != "" { " ± " + field(id, "error") })
#let span(id) = if field(id, "interval") == "" { "–" } else { typeset(field(id, "interval")) }
#let verdict(id) = field(id, "verdict")

// The conditions of a claim, from its text: the share of plus spins, and the relative tolerance.
#let in-claim(id, pattern) = {
  let hit = field(id, "claim").match(regex(pattern))
  if hit == none { "–" } else { hit.captures.first() }
}
#let share(id) = in-claim(id, "(?:p = |E\\()([0-9./]*[0-9])")
#let percent(text) = if text == "–" { text } else { str(calc.round(100 * float(text))) + "%" }
#let tolerance(id) = percent(in-claim(id, "within ([0-9.]+)"))

#let rounded(text, digits) = if text == "–" { text } else { str(calc.round(float(text), digits: digits)) }

#let count(source, ..outcome) = {
  let wanted(entry) = outcome.pos().all(word => entry.verdict == word)
  rows.filter(entry => entry.source == source and wanted(entry)).len()
}

// The numbers in a column of a CSV, in order and once each, among the rows with these other values.
#let numbers(file, column, ..having) = {
  let matches(entry) = having.named().pairs().all(((name, text)) => entry.at(name) == text)
  csv(file, row-type: dictionary).filter(matches).map(entry => float(entry.at(column))).sorted().dedup()
}
#let listed(values) = values.map(value => str(calc.round(value))).join(" or ", default: "–")
#let smallest(values) = listed(values.chunks(1).at(0, default: ()))
#let largest(values) = smallest(values.rev())

// The prose was written for certain verdicts. Say so if a rerun has changed any of them.
#let expect(verdicts) = {
  let changed = verdicts.pairs().filter(((id, word)) => verdict(id) != word)
  if changed != () {
    block(stroke: 1pt + red, inset: 8pt, width: 100%)[
      *This copy was built from other parameters or samples than the published ones.* Its numbers are its own,
      but its prose assumes other verdicts for: #changed.map(pair => raw(pair.first())).join(", ").
    ]
  }
}

// A figure names the notebook that draws it.
#let plot(file, notebook, caption, wide: false, width: 100%) = figure(
  image(file, width: width),
  caption: [#caption From notebook #raw(notebook).],
  placement: auto,
  scope: if wide { "parent" } else { "column" },
)

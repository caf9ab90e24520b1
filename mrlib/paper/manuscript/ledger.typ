// Every measured number in the article comes through these functions.

#let rows = csv("claims.csv", row-type: dictionary)
#let blank = (claim: "", paper: "–", ours: "–", error: "", interval: "", verdict: "not run")
#let row(id) = rows.find(entry => entry.id == id)
#let field(id, name) = (if row(id) == none { blank } else { row(id) }).at(name)
#let typeset(text) = text.replace("-", "−")

// What was stated, what we found, and the verdict.
#let stated(id) = typeset(field(id, "paper").trim(regex("[<> ]")))
#let value(id) = typeset(field(id, "ours").split(" (").first())
#let found(id) = box(value(id) + if field(id, "error") != "" { " ± " + field(id, "error") })
#let verdict(id) = field(id, "verdict")

// The conditions of a claim, from its text: the share of plus spins, the tolerance, the sides, the commit.
#let in-claim(id, pattern) = {
  let hit = field(id, "claim").match(regex(pattern))
  if hit == none { "–" } else { hit.captures.first() }
}
#let share(id) = in-claim(id, "(?:p = |E\\()([0-9./]*[0-9])")
#let percent(text) = if text == "–" { text } else { str(calc.round(100 * float(text))) + "%" }
#let tolerance(id) = percent(in-claim(id, "within ([0-9.]+)"))
#let side-in(id) = in-claim(id, "L = ([0-9]+)")
#let sides-in(id) = in-claim(id, "sides ([0-9]+ to [0-9]+)")
#let commit-of(id) = raw(in-claim(id, "commit ([0-9a-f]+)"))

#let rounded(text, digits) = if text.match(regex("^[0-9.]+$")) == none { text } else { str(calc.round(float(text), digits: digits)) }

// The paper's statements, or those with one verdict.
#let statements(..outcome) = {
  let wanted(entry) = outcome.pos().all(word => entry.verdict == word)
  csv("statements.csv", row-type: dictionary).filter(wanted).len()
}

// The rows of a CSV that have these values.
#let select(file, ..having) = {
  let matches(entry) = having.named().pairs().all(((name, text)) => entry.at(name) == text)
  csv(file, row-type: dictionary).filter(matches)
}

// A number to so many decimals, with its trailing zeros; and with its standard error, to that error's two digits.
#let fixed(x, digits) = {
  let (whole, ..rest) = str(calc.round(float(x), digits: digits)).split(".")
  if digits == 0 { whole } else { whole + "." + (rest.join() + "0" * digits).slice(0, digits) }
}
#let measured(x, error) = if x == "" or error in ("", "nan") { "–" } else {
  let digits = calc.max(0, 1 - calc.floor(calc.log(float(error))))
  box(typeset(fixed(x, digits)) + " ± " + fixed(error, digits))
}
#let last-of(entries, x, error) = if entries == () { "–" } else { measured(entries.last().at(x), entries.last().at(error)) }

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

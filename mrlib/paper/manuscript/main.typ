#import "ledger.typ": *

#let title = "Majority rule revisited: a replication of Krapivsky and Redner's model"
#set document(title: title, date: none, keywords: ("majority rule", sys.inputs.at("digest", default: "")))
#set page(paper: "a4", margin: (x: 1.9cm, y: 2.1cm), columns: 2, numbering: "1")
#set columns(gutter: 0.7cm)
#set text(font: "New Computer Modern", size: 9.7pt)
#set par(justify: true, first-line-indent: 1.1em, spacing: 0.65em)
#set heading(numbering: "1.1")
#show heading: set block(above: 1.3em, below: 0.8em)
#show heading.where(level: 1): set text(size: 11pt)
#show heading.where(level: 2): set text(size: 9.7pt)
#show math.equation.where(block: true): set block(spacing: 1em)
#show figure.caption: set text(size: 8.6pt)
#show figure.caption: set align(left)
#show figure.where(kind: table): set figure.caption(position: top)
#show table: set text(size: 8.8pt)
#set table(stroke: none, inset: (x: 4pt, y: 2.6pt), align: left)
#let rule = table.hline(stroke: 0.5pt)
#let mp = $T_"mp"$
#let side(lattice, d) = largest(numbers("scaling.csv", "n_spins", lattice: lattice).map(n => calc.root(n, d)))
#let radius(d) = largest(numbers("ball_lifetimes.csv", "radius", dim: d))
#let scanned(column, ..having) = numbers("slope_windows.csv", column, lattice: "square", ..having)

#place(top + center, float: true, scope: "parent", clearance: 1.6em)[
  #text(size: 15pt, weight: "bold")[Majority rule revisited: \ a replication of Krapivsky and Redner's model]
  #v(0.5em)
  An executable paper: every measured number below is read from its notebooks' results
  #v(0.6em)
  #block(width: 86%)[
    #set align(left)
    #set text(size: 9.2pt)
    *Abstract.* In the majority-rule model, a group of spins is picked and all its members take the group's majority
    opinion, until there is consensus. We derive the equations of the paper that introduced it again, redraw its three figures from new
    simulations, and test #count("paper") of its statements. Of these, #count("paper", "confirmed") are confirmed,
    #count("paper", "corrected") is corrected, #count("paper", "not reproduced") are not reproduced, and
    #count("paper", "inconclusive") stay open. The mean-field solution and the one-dimensional picture hold, apart from a term that is missing
    from one equation and vanishes at late times. On large periodic lattices in two dimensions we find that the typical consensus time grows with
    the number of spins as $N^z$, with $z$ from #span("exponent-square") on the square lattice, where the paper has #stated("exponent-square").
    Small lattices with open boundaries or independent starts can give slopes as steep as the published one. In three and four dimensions our consensus times cannot
    separate the published exponents from $2\/d$. The lifetime of a shrinking ball is compatible with $2\/d$, and excludes the powers of its radius that the published exponents imply.
    #expect((
      "eq18": "corrected", "eq17-measured": "confirmed", "ours-eq18-measured": "confirmed",
      "ours-balanced-constant": "confirmed", "ours-biased-constant": "confirmed", "eq13-exact": "confirmed", "eq14-exact": "confirmed",
      "wall-decay": "confirmed", "ours-wall-amplitude-biased": "confirmed", "P1-decay": "confirmed", "Q1-decay": "confirmed",
      "minority-wins": "confirmed", "ours-kirkwood-excess": "confirmed", "fig3-ring": "confirmed", "ring-tail": "confirmed",
      "exponent-square": "not reproduced", "exponent-triangular": "not reproduced",
      "exponent-hypercubic3": "inconclusive", "exponent-hypercubic4": "inconclusive",
      "ours-z-square": "confirmed", "ours-z-triangular": "confirmed", "ours-z-hypercubic3": "inconclusive", "ours-z-hypercubic4": "inconclusive",
      "ours-peak-slopes-square": "inconclusive", "ours-mean-slope-square": "confirmed",
      "ours-large-square-periodic": "confirmed", "ours-large-square-independent": "confirmed", "ours-large-square-open": "confirmed",
      "ours-ball-below-d2": "confirmed", "ours-ball-below-d3": "confirmed", "ours-ball-below-d4": "confirmed",
      "ours-ball-d5": "inconclusive",
      "ours-growth-d3": "inconclusive", "ours-growth-d4": "inconclusive",
      "critical-dimension": "confirmed", "ours-not-mean-field-d6": "confirmed", "fluctuations": "inconclusive",
      "stripes-minority": "confirmed", "stripes-slow": "confirmed",
      "ours-stripes-square-axis": "inconclusive", "ours-stripes-triangular-axis": "inconclusive",
      "ours-stripes-triangular-diagonal": "inconclusive", "ours-lifetime-triangular": "inconclusive",
      "ours-lifetime-square": "inconclusive", "ours-slow-d4": "confirmed", "ours-slab-d4": "confirmed",
      "ours-step-d2": "confirmed", "ours-step-d3": "inconclusive", "ours-step-percolation": "inconclusive",
    ))
  ]
]

= Introduction

Few models of opinion are simpler than majority rule. Krapivsky and Redner [1] introduced it in 2003, and asked two questions of it:
which opinion wins, and how long consensus takes. They solved the model exactly in mean field, described its domain walls in one dimension, and
simulated it on lattices in up to four. We call their letter "the paper", and use its equation numbers.

This article reports a replication from the paper's text alone. We had neither its code, nor its plotted points, nor its ranges of sizes.
Each result comes from a numbered notebook that can be run again, and each verdict from a ledger that the notebooks compute.

The model has a sequel. Mobilia and Redner [2] let groups sometimes follow their minority. Chen and Redner [3] returned to lattices, and
describe two time scales, the longer one due to bands of one opinion. We could read only the abstract of that work, so we cannot say whether it already revises the exponents
that we question. Volovik and Redner [4] later found times of order $N$ and, apparently, $N^(3\/2)$ in a related two-dimensional model.

= The model

There are $N$ spins, each $+1$ or $-1$. In one _attempt_ a group of $G$ spins is picked at random, and all its members take the group's majority.
An attempt takes the time $G\/N$, so that each spin is picked once per unit time on average. A run ends at consensus, after a time $T$.

In _mean field_ a group is any three spins. On the ring it is three consecutive spins, and on the triangular lattice an elementary triangle. On a hypercubic
lattice of side $L$ in $d$ dimensions it is a site and its $2d$ neighbours, and $N = L^d$. The paper does not state its boundaries. Ours are periodic, unless we say otherwise.
A run starts with a share $p$ of plus spins, placed at random. The _exit probability_ $E$ is the chance that it ends all plus.

#plot("coarsening.pdf", "00_overview", wide: true, width: 88%)[One run on the square lattice from an even split. Domains of the two opinions coarsen until one is surrounded.]

= Methods

== Derivations and simulations

We derive each of the paper's eighteen equations from the update rule with computer algebra. The notebooks read each equation as it is typeset in their own text, so
the check and the display cannot drift apart. Sums are also added up in exact rationals against a direct solution, which tests their limits.

All simulations sample the discrete process above exactly. In mean field only the number of plus spins is followed. On the ring, domain walls leap many hops at a time. On lattices, 512 runs share
the bits of one machine word and one random sequence of groups. Each of those runs is exact, but they are correlated, so errors come from the scatter between whole batches. Every fast method is tested
against a literal loop, and against enumeration on small systems.

== The most probable time

The paper's measure of the consensus time on lattices is the position #mp of the peak of its density (@densities). We smooth that density along $ln T$, over a width set by
the sample's own spread, so that the estimator cannot make up an exponent. Smoothing shifts a lopsided peak. We estimate the shift from two widths, and include it in the error. Beside
the peak we follow the median and two lower quantiles, which need no smoothing.

#plot("time_densities.pdf", "04_consensus_times", wide: true, width: 80%)[
  The density of the consensus time $T$ from an even split, with its peak dotted. Against $T\/L^2$ (bottom) the sizes nearly coincide.
] <densities>

== Verdicts

A measured claim names a range for the truth. It is _confirmed_ if our 95% range lies inside, _not reproduced_ if it lies outside, and _inconclusive_ otherwise. It must also
name a rival hypothesis that would have failed the same test.

An exponent depends on the sizes that are fitted, on the corrections that are allowed, and on the statistic. We do not choose among them. We make every reasonable fit, drop those that miss their points or are
too vague to decide anything, and quote the range that holds the 95% intervals of all the rest. Where such a result is written with $plus.minus$, that is the range's half-width over 1.96. Otherwise $plus.minus$ is one standard error. Nothing was registered in advance,
and the ledger marks each criterion that was set after seeing data.

= What we reproduced

== Mean field

With $n$ plus spins, a group raises or lowers their number with odds of $n - 1$ to $N - n - 1$. The exit probability is then a binomial tail, and the mean time a double sum. Equations 1 to 12 of the paper, which give
both, hold as printed. @first shows the mean time for the paper's five sizes.

#plot("fig1_mean_field_time.pdf", "01_mean_field")[The paper's Figure 1: the mean consensus time in mean field. Lines are exact, and markers are simulations.] <first>

The paper states that this time grows as $2 ln N$ from an even split, and as $ln N$ otherwise. The exact solution gives the amplitudes #rounded(value("eq13-exact"), 4) and #rounded(value("eq14-exact"), 5) at our largest size. One logarithm is the time to wipe out a minority,
and the other the time for noise to choose one. Joining these stages also gives the next order, with Euler's constant $gamma$:
$ T_max &tilde.eq 2 ln N + 2 gamma - ln 2, \ T_n &tilde.eq ln N + gamma + ln (p (1 - p)) / (1 - 2p)^2. $
The first constant is #stated("ours-balanced-constant"), and the exact solution leaves #value("ours-balanced-constant"). At $p = #share("ours-biased-constant")$ the second is #stated("ours-biased-constant"), against #value("ours-biased-constant").

== One dimension

On the ring, domain walls walk without bias and annihilate in pairs. Their density falls with the exponent #found("wall-decay"), as the paper's $t^(-1\/2)$ demands. Its amplitude depends on the start, through a factor $4E(1 - E)$: measured over predicted is #found("ours-wall-amplitude-biased").

Equations 15 to 17 hold, on a clock twelve times faster than ours. Equation 18 needs a correction. It says that the number of domains per site falls at the rate $3(P_1 + Q_1)$, where $P_1$ and $Q_1$ count the domains of length one. But two such domains that are adjacent
share two of their groups. With $R$ such pairs per site, the exact rate is
$ 3 (P_1 + Q_1) - 2R. $
Integrated along simulated runs, this rate accounts for the measured change in the ratio #found("ours-eq18-measured"). The pairs die out quickly, so the paper's conclusions stand: $P_1$ and $Q_1$ decay with the exponents #found("P1-decay") and #found("Q1-decay"), against the predicted $-3\/2$.

#plot("fig2_exit_probability.pdf", "03_exit_probability", width: 92%)[The paper's Figure 2: the exit probability on a ring, between the voter model's diagonal and the mean-field step.] <second>

The minority therefore loses ground only for a while, and keeps a finite chance (@second). From $p = #share("minority-wins")$ it is #found("minority-wins"). A Kirkwood closure of the equations of motion, of the kind used in [2], passes through the figure's error bars, but a sharper estimator shows that it is
too high there by #found("ours-kirkwood-excess"). The most probable time grows with the exponent #found("fig3-ring"), and the tail of its distribution decays at #found("ring-tail") times the inverse of the mean time. Both are as the paper's text says.

== The picture in higher dimensions

The initial majority wins once a lattice is large. In two dimensions a share #found("stripes-minority") of the runs from an even split fall into stripes, and these take #found("stripes-slow") times as long as the others. The time outgrows $ln N$ in four dimensions, as the paper concludes, and at our sizes in five and six as well.
Whether fluctuations grow with dimension depends on the measure: the standard deviation says that they do, and the interquartile range that they do not.

= What we did not reproduce

The paper fits $#mp tilde N^z$, and reports $z =$ #stated("exponent-square") on the square lattice, #stated("exponent-triangular") on the triangular one, #stated("exponent-hypercubic3") in $d = 3$ and #stated("exponent-hypercubic4") in $d = 4$. A simpler law suggests itself. Majority rule has surface tension, and a wall that is driven by its curvature crosses a lattice in a time $L^2$. That would make $z = 2\/d$.

#plot("fig3_consensus_time.pdf", "04_consensus_times")[
  The paper's Figure 3: the most probable consensus time. Dotted lines have the published slopes. The solid lines miss their points in $d = 3$ and 4, so their slopes are no exponents.
] <third>

@third is our version of the paper's third figure. Its lines are shallower than the published ones, but the points bend, and a line through them decides nothing. We therefore went to sides of #side("square", 2) in two dimensions, #side("hypercubic3", 3) in three and #side("hypercubic4", 4) in four, and fitted
$ ln T = a + z ln N + b\/L + c\/L^2 $
in every way: with and without each correction, for four statistics, and in every window that reaches the largest or second largest size. @survey shows the fits, and @exponents their ranges.

#figure(
  table(
    columns: 5,
    rule, [Lattice], [Paper], [$2\/d$], [Our range], [Paper's $z$ is], rule,
    ..for (name, label) in (("square", "square"), ("triangular", "triangular"), ("hypercubic3", $d = 3$), ("hypercubic4", $d = 4$)) {
      let (theirs, ours) = ("exponent-" + name, "ours-z-" + name)
      (label, stated(theirs), rounded(stated(ours), 3), span(theirs), verdict(theirs))
    },
    rule,
  ),
  caption: [The exponent $z$ of the typical consensus time on periodic lattices. From notebook `09_exponents`.],
  placement: auto,
) <exponents>

#plot("exponent_survey.pdf", "09_exponents", wide: true, width: 78%)[
  The exponent from every sufficiently precise fit, by correction and statistic. The grey band holds the 95% intervals of all those that describe their points.
] <survey>

In two dimensions the result does not depend on these choices. Every fit excludes the published value, and all lie near $z = 1$. In three and four dimensions the two laws are much closer to each other, and our range holds both.

== Why might the slopes differ?

The paper leaves four things unsaid: its boundaries, whether its start is exactly even, how it found the peak, and its sizes. We varied all four, with five estimators of the peak and every window of sides from #smallest(scanned("first_side")) to #largest(scanned("last_side")).

#plot("published_slopes.pdf", "10_published_slopes", wide: true, width: 84%)[
  Slopes over sliding windows of four sizes, under each choice that the paper leaves open. Lone markers are estimates of the peak, and joined ones the median and the mean.
] <choices>

On small lattices the published slope is within reach (@choices). Over all set-ups, estimators and windows, the intervals for the square lattice run from #span("ours-peak-slopes-square"). The steep ones come from open boundaries or from independent initial spins. On large lattices they fade. From side #listed(scanned("first_side", large: "True")) up to #largest(scanned("last_side", large: "True")), the ranges are
#span("ours-large-square-periodic") for our usual set-up, #span("ours-large-square-independent") for independent spins, and #span("ours-large-square-open") for open boundaries. The _mean_ time, which the stripes dominate, also passes through the published slope, on its way to steeper ones.

So the published numbers may well be correct slopes of finite data, and yet not the asymptotic exponent. This is a statement about the model. We cannot tell what the authors did.

= New results

== Shrinking balls

A run ends when the last island of the losing opinion has shrunk away. A cleaner experiment starts with that island: a ball of radius $R$ in a sea of the other opinion. Its lifetime averages over its own surface, and needs no peak. Curvature predicts $R^2$, and the published exponents would correspond to $R^(z d)$.

#plot("balls.pdf", "13_shrinking_balls")[The lifetime of a ball, divided by $R^2$. Dotted lines rise as the published exponents would.] <balls>

#figure(
  table(
    columns: 4,
    rule, [$d$], [Largest $R$], [Exponent of $R$], [Paper's $z d$], rule,
    ..for d in ("2", "3", "4") {
      let id = "ours-ball-below-d" + d
      (d, radius(d), span(id), stated(id))
    },
    [5], radius("5"), span("ours-ball-d5"), [],
    rule,
  ),
  caption: [The exponent of a ball's lifetime. From notebook `13_shrinking_balls`.],
  placement: auto,
) <lifetimes>

The lifetime over $R^2$ levels off (@balls), and in $d = 2$, 3 and 4 the range of its exponent holds 2 and excludes $z d$ (@lifetimes). This shows that a curved wall moves as curvature says. It does not by itself fix the most probable time from a random start, whose tangled domains could coarsen more slowly.
At the times that we reach, their walls do thin more slowly than $t^(-1\/2)$, and about as the published exponents would have it: the last slope is #found("ours-growth-d3") in $d = 3$, and #found("ours-growth-d4") in $d = 4$. We take the balls as a good reason to expect $z = 2\/d$, and not as a measurement of $z$.

== Stripes and slabs

In the Ising model, the chance of ending in stripes is a winding probability of critical percolation [5, 6]. Our data for majority rule are compatible with this (@stripes). From independent spins, the share of runs with stripes along an axis extrapolates to #span("ours-stripes-square-axis") times the prediction on the square torus, and to #span("ours-stripes-triangular-axis") times
the different prediction on the triangular one. That falls short of the #tolerance("ours-stripes-square-axis") that we ask of a confirmation. The rare diagonal stripes are less certain, and on the triangular lattice they extrapolate to only #span("ours-stripes-triangular-diagonal") times the prediction.

#plot("stripe_probabilities.pdf", "11_stripes", wide: true, width: 84%)[
  The share of runs with stripes, over the prediction of critical percolation, which has nothing fitted. Lattices grow towards the left.
] <stripes>

The lifetime of a stripe grows faster than the naive $L^3$ at our sizes. With corrections its exponent ranges over #span("ours-lifetime-square") on the square lattice, and #span("ours-lifetime-triangular") on the triangular one, so the limit is open.

#plot("slab.pdf", "11_stripes", wide: true, width: 84%)[
  A cut through a slow run in $d = 4$, and the mean spin of each three-dimensional layer at its end.
] <slab>

In four dimensions a share of the runs outlasts ten typical times, and extrapolates to #span("ours-slow-d4"). The one that we inspected holds a slab with flat walls (@slab). The lifetime of such a slab rises so steeply, with local exponents from #span("ours-slab-d4"), that no mean consensus time can be measured there.

== The width of the step

The exit probability sharpens into a step of width $N^(-theta)$, with $theta = 1\/2$ in mean field. On the square lattice $theta =$ #found("ours-step-d2"), so a lead is forgotten more readily. This is compatible with the $3\/8$ that percolation suggests, but does not establish it. In three dimensions $theta =$ #found("ours-step-d3"), which cannot be told from mean field.

= Limits

Our comparison with the paper's figures rests on its text and captions. A confirmed measurement is evidence at the sizes that we reached, and no proof about $N -> infinity$. Our ranges cover the corrections that we thought of, and would miss one that varies as slowly as a logarithm. In five and six dimensions the sides are too short to fix an exponent, or to exclude a crossover to mean field.

The large lattices take over an hour to simulate. So the results of notebooks 09 to 14, which are most of Sections 5 and 6, are by default computed from stored samples, which one command simulates again. All other samples are simulated anew when this article is rebuilt with `make paper`.

#colbreak()
#heading(numbering: none)[References]
#set text(size: 8.6pt)
#set enum(numbering: "[1]", spacing: 0.6em)

+ P. L. Krapivsky and S. Redner, Dynamics of majority rule in two-state interacting spin systems, Phys. Rev. Lett. *90*, 238701 (2003).
+ M. Mobilia and S. Redner, Majority versus minority dynamics: phase transition in an interacting two-state spin system, arXiv:cond-mat/0306061.
+ P. Chen and S. Redner, Majority rule dynamics in finite dimensions, arXiv:cond-mat/0408219.
+ D. Volovik and S. Redner, Dynamics of confident voting, arXiv:1111.3883.
+ K. Barros, P. L. Krapivsky and S. Redner, Freezing into stripe states in two-dimensional ferromagnets and crossing probabilities in critical percolation, arXiv:0905.3521.
+ J. Olejarz, P. L. Krapivsky and S. Redner, Fate of 2D kinetic ferromagnets and critical percolation crossing probabilities, arXiv:1208.2944.

#v(0.6em)
Of [2], [3] and [5] we could read only the abstract, and of [4] and [6] also the opening paragraph.

#import "ledger.typ": *
#import "numbers.typ": *

#let title = "How long majority rule takes: Krapivsky and Redner's model, replicated and explained"
#set document(title: title, date: none, keywords: ("majority rule", sys.inputs.at("digest", default: "")))
#set page(paper: "a4", margin: (x: 1.9cm, y: 2.1cm), columns: 2, numbering: "1")
#set columns(gutter: 0.7cm)
#set text(font: "New Computer Modern", size: 9.7pt)
#set par(justify: true, first-line-indent: 1.1em, spacing: 0.65em)
#set heading(numbering: "1.1")
#set math.equation(numbering: "(1)", supplement: "Eq.")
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

#place(top + center, float: true, scope: "parent", clearance: 1.6em)[
  #text(size: 15pt, weight: "bold")[How long majority rule takes: \ Krapivsky and Redner's model, replicated and explained]
  #v(0.5em)
  An executable paper: every measured number below is read from its notebooks' results
  #v(0.6em)
  #block(width: 86%)[
    #set align(left)
    #set text(size: 9.2pt)
    *Abstract.* In the majority-rule model, a group of spins is picked and all its members take the group's majority opinion, until there is consensus.
    We replicate the letter that introduced it. Its exact results hold, apart from one missing term, and so does its exponent for the ring. Its other four exponents are not those of large lattices:
    the typical consensus time grows as the square of the side in one to four dimensions, though in four the slope has not quite settled.
    We explain that time with nothing fitted. On a ring its distribution is a product over waves. In two dimensions a run without stripes lasts as long as the largest hull of critical percolation takes to shrink,
    a law that missed by at most #torus-miss on the largest tori of a registered test. From three dimensions on, a diffusing field gives an approximation.
    In a registered test on up to #most-spins million spins, with a tolerance of #tolerance("ours-field-d3-160-even-25"), its low quantiles missed by up to #worst("0.1", "0.25") and its medians by up to #worst("0.5"),
    while one median that was cut off probably misses by #cut-guess("4", largest4). The mean time is set by the runs that form flat walls, and grows faster.
    #expect((
      "eq18": "corrected", "ours-clocks": "confirmed", "ours-eq18-measured": "confirmed",
      "ours-balanced-constant": "confirmed", "wall-decay": "confirmed", "P1-decay": "confirmed",
      "fig2": "confirmed", "ours-tiny-minority": "confirmed",
      "ring-tail": "confirmed", "ours-ring-mean": "confirmed", "ours-ring-law": "confirmed",
      "fig3-ring": "confirmed", "exponent-square": "not reproduced", "exponent-triangular": "not reproduced",
      "exponent-hypercubic3": "not reproduced", "exponent-hypercubic4": "not reproduced",
      "ours-z-ring": "confirmed", "ours-z-square": "confirmed", "ours-z-triangular": "confirmed",
      "ours-z-hypercubic3": "confirmed", "ours-z-hypercubic4": "confirmed",
      "ours-peak-slopes-triangular": "not reproduced", "ours-large-triangular-open": "confirmed",
      "ours-ball-d2": "confirmed", "ours-ball-d3": "confirmed", "ours-ball-d4": "confirmed",
      "ours-field-d3-160-even-25": "confirmed", "ours-field-d4-48-even-50": "not reproduced",
      "ours-field-d4-64-even-25": "inconclusive",
      "critical-dimension": "confirmed", "mode-straighter-d2": "inconclusive",
      "stripes-minority": "confirmed", "stripes-slow": "confirmed",
      "ours-stripes-square-axis": "confirmed", "ours-lifetime-square": "not reproduced",
      "ours-ceiling-square": "confirmed", "ours-ceiling-hypercubic3": "confirmed",
      "ours-kappa-hypercubic4": "confirmed", "ours-slab-d4": "confirmed",
      "ours-step-d2": "confirmed", "ours-step-memory": "confirmed", "ours-step-shape": "confirmed",
      "ours-hull-horseshoe": "confirmed", "ours-hull-spiral": "not reproduced", "ours-hull-glauber": "confirmed",
      "ours-hull-box-25": "confirmed", "ours-hull-square-25": "confirmed", "ours-hull-rhombus-25": "confirmed",
      "ours-hull-open-25": "confirmed", "ours-hull-open-10": "inconclusive",
      "ours-hull-peak-square": "confirmed", "ours-hull-starts": "confirmed",
      "ours-rough-built": "confirmed", "ours-rough-mean-square": "confirmed", "ours-rough-mean-triangular": "confirmed",
      "ours-lead-d5-4-quartile": "not reproduced",
      "ours-field-d3-160-cut": "confirmed", "ours-field-d4-64-cut": "not reproduced",
      "ours-not-mean-field-d5": "confirmed", "ours-not-mean-field-d6": "confirmed",
      "numerous-scales": "inconclusive", "peak-scatter-d4": "inconclusive", "ours-growth-d4": "inconclusive",
      "ours-lifetime-hypercubic3": "not reproduced", "ours-stripes-square-diagonal": "inconclusive",
      "ours-memory-d2": "inconclusive", "ours-step-d3": "inconclusive", "ours-ball-d5": "inconclusive",
    ))
  ]
]

= Introduction

How long does it take many individuals to agree, if each meets only a few others? For a physicist this is a question about the end of phase ordering. The theory of coarsening says how domains grow in an infinite system [1], but agreement is the moment when the last domain of a finite one vanishes. It depends on the largest features of a random pattern, and so calls for a distribution and not just for a growth law.

Majority rule is among the simplest settings in which to ask. Galam had used local majorities to model public debate [2], and in 2003 Krapivsky and Redner [3] made them a process on $N$ spins, each $+1$ or $-1$. A group of $G$ spins is picked at random, all its members take the group's majority, and this repeats until consensus, at a time $T$. The rule has no energy and flips several spins at once, so it is not obvious that it should order as a magnet does. Their letter, which we call "the paper", found times $N^z$ on lattices, with exponents that differ from those of a magnet and that have no explanation.

Later work has gone round that puzzle. Mobilia and Redner [4] treated a mixture of majority and minority rule, and Chen and Redner studied the slow runs that form bands [5] and the case of many opinions [6]. Lanchier and Neufer [7] proved results on clustering for a spatial majority rule. Related voting models show two time scales, one for coarsening and one for stripes [8, 9]. For the Ising model at zero temperature much more is known: a droplet of size $L$ vanishes in a time $L^2$, up to logarithms [10, 11], and in the plane both the areas of domains [12] and the chance of stripes [13, 14] follow from critical percolation.

Here we show that majority rule belongs with the magnets, and use that to predict its consensus time. We first replicate the paper (@replication) and measure the exponents on large lattices (@exponents-section). We then give the distribution of $T$ on a ring (@ring-section), in two dimensions (@hulls-section) and from three on (@field-section), and turn last to the slow runs that govern its mean (@slow-section).

= The paper, replicated <replication>

A meeting takes the time $G\/N$, so that each spin is picked once per unit time on average. In _mean field_ a group is any three spins. On a ring it is three consecutive spins, and on the triangular lattice an elementary triangle. On a hypercubic lattice of side $L$ in $d$ dimensions it is a site and its $2d$ neighbours, and $N = L^d$. We worked from the paper's text alone, without its code or its plotted points. It states neither the sizes nor the boundaries of its lattices, and ours are periodic unless we say otherwise. Runs start from an even split, exactly half of each sign, or from independent spins. Throughout, $plus.minus$ is one standard error.

We list #statements() statements of the paper and give each its tests. Of these, #statements("confirmed") are confirmed, #statements("corrected") is corrected, and #statements("inconclusive") remain undecided (@conclusion). The #statements("not reproduced") that we do not reproduce are the exponents above one dimension. @first, @second and @third redraw the paper's three figures.

#plot("fig1_mean_field_time.pdf", "01_mean_field")[
  The paper's first figure, replicated: the mean consensus time in mean field. Lines are exact, and markers are simulations.
] <first>

In mean field the initial majority wins, in a time of order $ln N$. Computer algebra derives the paper's Equations 1 to 14 from the update rule, and all hold as printed. From an even split the time has two stages, one logarithm for noise to choose a side and one to wipe out the other. Joining them also gives the next term,
$ chevron.l T chevron.r = 2 ln N + 2 gamma - ln 2 + o(1), $ <mean-field>
with Euler's constant $gamma$. That term is #rounded(stated("ours-balanced-constant"), 4), and the exact solution leaves #rounded(value("ours-balanced-constant"), 4) at our largest size.

On a ring the domain walls walk without bias and annihilate in pairs, and their density falls with the exponent #found("wall-decay"), as the paper's $t^(-1\/2)$ demands. Its Equations 15 to 17 hold on a clock on which each triple meets at rate 4. Its Equation 18 changes to a clock four times slower without saying so, and needs a correction. With each triple meeting at rate 1, the number $n$ of domains per site obeys
$ (dif n) / (dif t) = -3 (P_1 + Q_1) + 2R, $ <domains>
where $P_1$ and $Q_1$ count the lone spins of each sign. The paper lacks the term in $R$, the number of adjacent pairs of lone spins, which share two of their triples. Such pairs die out quickly, so its conclusions stand.

We also confirm that on a ring a minority can win: from a share $p = #share("fig2")$ it does so with chance #found("fig2"). A tiny one wins with chance $(7\/5) p^2$, because two adjacent spins play a fair game, while two with one between them merge one time in five. Kirkwood's closure, of the kind used in [4], gives $4\/3$ for that factor and so is not exact. The same question for the $q$-voter model is treated in [15].

#plot("fig2_exit_probability.pdf", "03_exit_probability", width: 92%)[
  The paper's second figure, replicated: the chance that a ring ends with all spins plus.
] <second>

= The exponents <exponents-section>

The paper fits the most probable time as $N^z$, with the exponents of @exponents. For the ring its text gives $N^2$, and its #stated("fig3-ring") is a fit without an error, of a size that the scatter of its statistic allows. We confirm that result. For the other lattices a simpler law suggests itself. Majority rule has surface tension, and a wall that is driven by its curvature crosses a lattice in a time $L^2$ [1], so that
$ z = 2 \/ d. $ <law>

#plot("fig3_consensus_time.pdf", "04_consensus_times")[
  The paper's third figure, replicated: the most probable consensus time. Solid lines are our fits, and dotted ones have the paper's slopes.
] <third>

In three and four dimensions this is close to the published values, and a free choice of sizes and corrections could favour either. We first demanded that many fits with corrections should all agree, and that cautious rule failed to decide. Only then did we choose the present one. It takes the slope of $ln T$ against $ln N$ over the three largest sizes, where $T$ is the time by which a quarter of the runs from an even split are over. That quartile lies near the peak and grows as it does, but is far more precise. The rule names a law if the slope's whole 95% interval lies within half of the gap between the two.

#figure(
  table(
    columns: 5,
    rule, [Lattice], [Sides], [Paper], [$2\/d$], [Our $z$], rule,
    ..for (name, label) in (("ring", "ring"), ("triangular", "triangular"), ("square", "square"), ("hypercubic3", $d = 3$), ("hypercubic4", $d = 4$)) {
      let (theirs, ours) = (if name == "ring" { "fig3-ring" } else { "exponent-" + name }, "ours-z-" + name)
      (label, sides-in(ours), stated(theirs), rounded(stated(ours), 3), found(ours))
    },
    rule,
  ),
  caption: [The exponent $z$ of the typical consensus time. From notebook `09_exponents`.],
  placement: auto,
) <exponents>

#plot("slope_trend.pdf", "09_exponents", wide: true, width: 96%)[
  The slope $z$ over three consecutive sizes. Lattices grow towards the left, and the black marker is the value in @exponents.
] <trend>

On made-up data under each law, with our errors and with corrections as large as ours, this rule names the true law in at least #named% of the trials on every lattice, and #if wrong == 0 [never the wrong one] else [the wrong one in at most #fixed(wrong, 1)%]. We registered it, by committing it to the project's history, before we ran the ring and the largest lattices in three and four dimensions. On all five lattices it names $2\/d$ (@trend). The four published values above one dimension are therefore not the exponents of large lattices, though they may well describe the authors' sizes, which we do not know.

Four dimensions are the least settled, since the slope there is still measurably above $1\/2$. The density of walls, too, falls with the exponent #walls-d4 at our latest time, which is just what the paper's $z$ would give. In two dimensions that density passes through the paper's value at equally early times, and comes near $-1\/2$ only much later. We take the two for the same transient, but in four dimensions we cannot follow it to its end.

Nor can we say how the published values arose. Small lattices sometimes give a steeper slope, because a wall has a thickness, but they do not always err towards the paper. In two dimensions we surveyed #peak-slopes.len() slopes of the peak, over boundaries, estimators and ranges of sizes, and only #steep-slopes.len() reach #stated("exponent-triangular"). The steepest on the triangular lattice, #found("ours-peak-slopes-triangular"), comes from open lattices with sides of just #steepest-sides. Nothing that we tried explains the paper's values in three and four dimensions.

The paper asks, finally, in which dimension mean field begins. It never does, because news spreads at a finite speed. Spins that start independent remain independent coins for as long as they cannot have heard from a common source, so they cannot all agree before a time of order $L$, and an even start changes that by a logarithm at most. The data agree. If $T$ grew as $ln N$, its slope against $ln N$ would be constant, but over our sizes that slope grows by a factor of #found("critical-dimension") in four dimensions, #found("ours-not-mean-field-d5") in five and #found("ours-not-mean-field-d6") in six.

= The ring: a product over waves <ring-section>

On a ring the walls are annihilating walkers, whose correlations are sums over pairings, a property due to Balding (see [16]). For the voter model this turns the chance of consensus into a product over waves, which is exact, and which we have checked against enumeration. Under majority rule the walls move in the same way only when they are far apart, so here the product is a limit for large $N$:
$ P(T <= t) = product_(n=0)^infinity [1 - e^(-(2n+1)^2 omega t)], $ <ring-law>
with $omega = 2 pi^2 \/ (3 N^2)$. The time is thus the longest of many exponential waits, and @ring shows that this describes the whole density. Its peak lies at $#ring-peak N^2$. Its mean is $#rounded(stated("ours-ring-mean"), 4) N^2$, where we measure the factor #found("ours-ring-mean").

#plot("ring_time_distribution.pdf", "06_time_distributions", wide: true, width: 84%)[
  The density of the consensus time on a ring, and @ring-law, with nothing fitted. The dotted line is a plain exponential with the same mean.
] <ring>

The paper writes the tail as $e^(-tau)$, with $tau$ the time over its mean. @ring-law shows why that is nearly exact: the second wait is nine times shorter than the first, so the first all but makes up the mean. The true rate is #ring-tail, and we measure #found("ring-tail").

= Two dimensions: the largest hull <hulls-section>

In the plane, three facts that are known for the domains of a magnet [12] combine into a law that should be exact on large lattices. First, the curvature round any closed wall adds up to $2 pi$, so the area inside it, its _hull_, shrinks at a rate $v$ that does not depend on its shape. Discs give $v =$ #rate-of("square") on the square lattice and #rate-of("triangular") on the triangular one, while for Glauber's rule a count of corners gives $v = 2$ exactly. A horseshoe does live #found("ours-hull-horseshoe") times as long as a disc of its area, although a thin spiral, which noise cuts into pieces, reaches only #found("ours-hull-spiral").

Second, smooth walls never meet, so each hull shrinks on its own. Third, the large walls of an unbiased start are those of critical percolation. A run without stripes therefore ends at
$ T = A \/ v, $ <hull-law>
where $A$ is the largest hull of critical percolation in the same shape. Since $A$ is proportional to $N$, this gives $z = 1$. It also gives the whole density of $T$, for we can draw $A\/N$ by tossing coins, with no dynamics. @hull-densities shows two lattices and two rules falling on those curves, and on the square lattice the paper's most probable time is #found("ours-hull-peak-square") times that of @hull-law.

#plot("hull_densities.pdf", "11_largest_hull", wide: true, width: 84%)[
  The density of the consensus time in units of $N\/v$, for two lattices and two rules, and that of the largest hull of percolation. Nothing is fitted.
] <hull-densities>

We had seen the square torus when we wrote the law down, so we registered, as commit #commit-of("ours-hull-box-25"), the quantiles of four cases that we had never run (@hull-test). On a periodic box twice as long as wide, under Glauber's rule, and on the triangular lattice, none misses by more than #torus-miss at the sizes that we had chosen to judge. The open square settles less, because it approaches its limit slowly. There our registered extrapolation gives #found("ours-hull-open-25") times the law for the lower quartile, within the #tolerance("ours-hull-open-25") that we had allowed, and #found("ours-hull-open-10") for the first tenth, which is undecided.

#plot("hull_prediction.pdf", "11_largest_hull", wide: true, width: 96%)[
  The registered test of @hull-law. Lattices grow towards the left. On the open square the straight lines are the registered extrapolation.
] <hull-test>

Percolation also says who wins. It notices a bias only beyond $L^(-3\/4)$, so the initial majority should win once its lead exceeds a width $N^(-theta)$ with $theta = 3\/8$, against $1\/2$ in mean field. We measure #found("ours-step-d2"), and the step has the shape of percolation off its threshold, which we cannot tell from an error function. Mullick and Sen [17] report a step that is wider than in mean field for the Ising model too. Seen another way, a lead acts only through what spins remember of their start. If that memory fades as the size of the domains to the power $-lambda$, then
$ theta = 1 - lambda \/ d, $ <step>
which calls for $lambda = 5\/4$. At our latest time $lambda =$ #found("ours-memory-d2"), and it is still rising.

= From three dimensions on: a diffusing field <field-section>

Above two dimensions walls can merge and pinch off, and we know no exact law. We borrow instead an approximation from magnets, due to Ohta, Jasnow and Kawasaki (see [18]). Let each spin be the sign of a smooth field that diffuses with a constant $D$. Its zeros then move much as walls do under their curvature, and the problem becomes linear. @field shows this in two dimensions, where it can be drawn: the zeros follow the large walls of a run for most of its life, and drift away from them only through chance events that the field cannot know.

#plot("field_and_run.pdf", "12_diffusing_field", wide: true, width: 80%)[
  A run on the square lattice. The lines are the zeros of its first picture, left to diffuse with the constant that a shrinking disc gives.
] <field>

One experiment fixes $D$. The field $R^2 - x^2 - 2 d D t$ solves the diffusion equation, and its zeros are a shrinking ball. Real balls do live for a time $c R^2$, since the rule of @exponents-section gives the exponents #found("ours-ball-d2"), #found("ours-ball-d3") and #found("ours-ball-d4") in two, three and four dimensions. Hence $D = 1\/(2 d c)$.

On a torus the field is a sum of waves with independent Gaussian amplitudes. A wave with $n$ periods fades as $e^(-n^2 s)$, where $s = 4 pi^2 D t\/L^2$, and only the uniform level $a_0$ stays. The run ends when the last crest has sunk below that level. By then only the longest wave along each axis is left, and with their amplitudes $A_i$,
$ T = (d c) / (2 pi^2) L^2 s, quad s = ln (A_1 + dots.c + A_d) / abs(a_0). $ <field-law>
Nothing in $s$ depends on $L$, which gives @law again. The density of $s$ peaks near $ln(sqrt(pi) d)$, and has a tail $e^(-s)$ from the runs whose $a_0$ happens to be small.

An even start has no $a_0$ at first, but early noise makes one. Its variance is $r$ times that for independent spins, and we measure $r$ from the magnetization, long before any run ends. @inputs has both inputs. In two dimensions the two starts should have one limit, so we take $r = 1$, which the measured value approaches slowly: $1 - r$ falls as $L$ to the power #found("ours-hull-starts"). With these inputs, and with the shorter waves kept, the theory finds the delay before the first runs end, the peak, and the shift between the two starts (@densities).

#figure(
  table(
    columns: 3,
    rule, [$d$], [$c$, from balls], [$r$, from an early variance], rule,
    ..for d in ("2", "3", "4", "5") { (d, input("c", d), if d == "2" { "1" } else { input("r", d) }) },
    rule,
  ),
  caption: [The two inputs of the field. From notebook `12_diffusing_field`.],
  placement: auto,
) <inputs>

#plot("field_densities.pdf", "12_diffusing_field", wide: true, width: 84%)[
  The density of the consensus time. Markers are simulations. Lines are the diffusing field, with nothing fitted, and the errors of $c$ and $r$ are hardly wider.
] <densities>

We knew those data when we made the theory, so we registered its quantiles for #calc.quo(tests.len(), 3) new cases as commit #commit-of("ours-field-d3-160-even-25"), with a tolerance of #tolerance("ours-field-d3-160-even-25"). Of the #tests.len() predictions, #passed("confirmed") lie within the tolerance with their whole 95% interval, #passed("not reproduced") lie outside it, and #passed("inconclusive") straddle its edge (@test). The other #(tests.len() - done.len()) are medians that we could not measure, because we had planned to stop the runs too early. In three dimensions #cut-share(largest3) of the runs were over by then, so that median is at least #cut-bound(largest3) times its prediction. In four only #cut-share(largest4) were, and the bound is #cut-bound(largest4). That share took #found("ours-field-d4-64-cut") times as long as the field says, which suggests a miss near #cut-guess("4", largest4) for the median, the worst of the test.

#plot("prediction.pdf", "12_diffusing_field", wide: true, width: 96%)[
  Left: the lower quartile of $T\/L^2$. Filled markers were simulated after the prediction was registered, and dotted lines continue earlier points with the paper's exponents.
  Right: the whole test. Where runs were cut before their median, a cross compares the cut with the field's time for the share that was over.
] <test>

In three dimensions, then, the theory is right to about the errors: on the largest lattice the lower quartile is #found("ours-field-d3-160-even-25") times the prediction. In four it is #found("ours-field-d4-64-even-25") and still rising slowly, so its limit will probably miss our tolerance, although it stays far below where the paper's exponent would have taken it. The medians miss most. They are too short in two dimensions, where @hull-law does better, and too long in four and five, where slabs are common. The field lets a flat wall fade like any other wave, and real flat walls do not.

This test supports the $L^2$ law more than it does the field, because simply carrying $T\/L^2$ forward from smaller lattices scored better. We therefore registered another, as commit #commit-of("ours-lead-d5-4-quartile"), from starts with a small lead in three to five dimensions. A lead shifts the mean of $a_0$, which predicts who wins and how much sooner, with no new input. The field gets the winner's share to #lead-miss("predicted", "plus wins") and the times to #lead-miss("predicted", "quartile", "median"), whereas mean field misses that share by up to #lead-miss("naive", "plus wins"), and the times carried forward miss by up to #lead-miss("naive", "quartile", "median"). One time lies outside our tolerance: in five dimensions, the lower quartile from the largest lead is #found("ours-lead-d5-4-quartile") times the prediction.

= Stripes and slabs <slow-section>

Both theories leave out the runs whose walls wind round the torus and straighten, so that curvature no longer drives them. On a square lattice of side #side-in("stripes-minority"), a share of #found("stripes-minority") of the runs forms such stripes, and these take #found("stripes-slow") times as long as the rest. Chen and Redner [5] studied them in this model, and some of what follows may be known from their work.

In the Ising model the chance of stripes is a winding probability of critical percolation [13, 14], which Pinson computed. From independent spins, at side #side-in("ours-stripes-square-axis"), our share of stripes along an axis is #found("ours-stripes-square-axis") times that prediction. The rarer diagonal stripes have not reached theirs. Their ratio is #diagonals("square") on the square lattice and #diagonals("triangular") on the triangular one, and both are still rising with the side.

Unlike an Ising wall, a straight wall here is kicked all along its length, so the total spin $M$ takes a random walk,
$ "Var" M = kappa L^(d-1) t. $ <walk>
A short run measures $kappa$, which levels off as the walls grow (@walls), at #kappa-of("square") on the square lattice and #kappa-of("$d = 3$") in three dimensions. Walls that met only when $M$ reached $plus.minus N$ would need a time of order $L^(d+1)\/kappa$. Rough walls touch sooner, so this is a ceiling, and at side #side-in("ours-ceiling-square") a stripe reaches #found("ours-ceiling-square") of it.

#plot("stripe_lifetime.pdf", "13_stripes", wide: true, width: 88%)[
  Left: the speed of flat walls levels off in two and three dimensions, and collapses in four. Right: the lifetimes of stripes and slabs climb towards their ceiling.
] <walls>

As the lattice grows, roughness matters less, and the lifetime climbs towards the ceiling. Meanwhile it seems to grow with too large an exponent: #found("ours-lifetime-square") for stripes, where we expect 3, and #found("ours-lifetime-hypercubic3") for slabs in three dimensions, where we expect 4. A related voting model shows much the same value for stripes [9]. A linear model of two rough walls, with nothing fitted, gives about the measured exponent of stripes at our sizes, and bends over to 3 only on lattices thousands of sites wide (@rough).

#plot("rough_walls.pdf", "13_stripes", wide: true, width: 92%)[
  Markers are majority rule, and lines are two rough walls. Left: the lifetime of stripes, as a share of the ceiling. Middle: its exponent. Right: the mean consensus time of all runs.
] <rough>

With the widths of stripes from percolation, that model also gives the mean consensus time, somewhat too long: at side #side-in("ours-rough-mean-square") we measure #found("ours-rough-mean-square") times its value on the square lattice, and #found("ours-rough-mean-triangular") on the triangular one. We therefore expect the _mean_ time to grow as $N^(3\/2)$ in two dimensions, as Volovik and Redner [8] found in a related model, and as $N^(4\/3)$ in three. In four dimensions a flat wall is smooth, and must seed a whole new layer to advance. A slab of three layers or more then outlives any power of $L$ that we could fit, and no mean time can be measured.

= Conclusion and open problems <conclusion>

Majority rule coarsens as a magnet does. Its typical consensus time grows as $L^2$ wherever we could measure it, and the whole distribution follows from little else: from annihilating walkers on a ring, from percolation and one rate in the plane, and approximately from a diffusing field beyond. The paper's exact results and its picture of two time scales stand, and so does its conclusion that four dimensions are not mean field.

All this is evidence at the sizes that we reached, and no proof about $N -> infinity$. It cannot exclude a correction as slow as a logarithm. Apart from the rule and the three tests above, our criteria were not registered. These are the questions that we could not decide:

- Three statements of the paper: that the peak follows a power law better than the mean in two dimensions, that from three on there are numerous times that all scale differently, and that the most probable time fluctuates strongly in four.
- Whether walls come to thin as $t^(-1\/2)$ in three and four dimensions, and whether balls live for $R^2$ in five and six.
- Whether diagonal stripes, and stripes from an even start, reach the shares of percolation, and whether the open square reaches @hull-law.
- Whether $lambda$ reaches $5\/4$ in the plane, and whether the step in three dimensions is wider than in mean field.

Two problems call for theory more than for larger lattices. One is to prove @hull-law, for which Glauber's rule is the natural first case, since it needs no measured input. The other is to put flat walls into the field, whose errors grow with the share of slow runs.

#heading(numbering: none)[Code and data]

This article is built by the project that it comes with: a Python library, `mrlib`, under numbered notebooks. The simulations sample the process exactly, and each fast method is tested against a literal loop and against enumeration. The command `make paper` rebuilds every figure and this text in minutes. The large lattices take hours, so their runs are stored with the code, and `make scaling` simulates them again. Each figure has its data beside it, and a ledger, `claims.csv`, lists every test with its verdict, and marks those that were set after seeing data.

#heading(numbering: none)[References]
#set text(size: 8.4pt)
#set enum(numbering: "[1]", spacing: 0.55em)

We could read only [3] in full. Of the others we read the abstracts, and of some the opening paragraphs. We know the work of Balding, of Pinson, and of Ohta, Jasnow and Kawasaki only through those who cite it.
#v(0.3em)

+ A. J. Bray, Theory of phase ordering kinetics, Adv. Phys. *43*, 357 (1994).
+ S. Galam, Minority opinion spreading in random geometry, Eur. Phys. J. B *25*, 403 (2002).
+ P. L. Krapivsky and S. Redner, Dynamics of majority rule in two-state interacting spin systems, Phys. Rev. Lett. *90*, 238701 (2003).

#colbreak() // Placed so that the last two columns end level.

4. M. Mobilia and S. Redner, Majority versus minority dynamics: phase transition in an interacting two-state spin system, arXiv:cond-mat/0306061.
+ P. Chen and S. Redner, Majority rule dynamics in finite dimensions, arXiv:cond-mat/0408219.
+ P. Chen and S. Redner, Consensus formation in multi-state majority and plurality models, arXiv:cond-mat/0506068.
+ N. Lanchier and J. Neufer, Stochastic dynamics on hypergraphs and the spatial majority rule model, arXiv:1301.0151.
+ D. Volovik and S. Redner, Dynamics of confident voting, arXiv:1111.3883.
+ S. Mukherjee, S. Biswas and P. Sen, Long route to consensus: two-stage coarsening in a binary choice voting model, Phys. Rev. E *102*, 012316 (2020).
+ P. Caputo, F. Martinelli, F. Simenhaus and F. L. Toninelli, "Zero" temperature stochastic 3D Ising model and dimer covering fluctuations, arXiv:1007.3599.
+ H. Lacoin, Approximate Lifshitz law for the zero-temperature stochastic Ising model in any dimension, arXiv:1102.3466.
+ J. J. Arenzon, A. J. Bray, L. F. Cugliandolo and A. Sicilia, Exact results for curvature-driven coarsening in two dimensions, arXiv:cond-mat/0608270.
+ K. Barros, P. L. Krapivsky and S. Redner, Freezing into stripe states in two-dimensional ferromagnets and crossing probabilities in critical percolation, arXiv:0905.3521.
+ J. Olejarz, P. L. Krapivsky and S. Redner, Fate of 2D kinetic ferromagnets and critical percolation crossing probabilities, arXiv:1208.2944.
+ A. M. Timpanaro and C. P. C. do Prado, On the exit probability of the one dimensional $q$-voter model, arXiv:1312.2269.
+ S. Kiefer, A. S. Murawski, J. Ouaknine, J. Worrell and L. Zhang, On stabilization in Herman's algorithm, arXiv:1104.3100.
+ P. Mullick and P. Sen, Minority spin dynamics in non-homogeneous Ising model: diverging timescales and exponents, arXiv:1608.03399.
+ N. P. Rapapa and A. J. Bray, The effect of shear on persistence in coarsening systems, arXiv:cond-mat/0601352.

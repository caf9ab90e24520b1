#import "ledger.typ": *
#import "numbers.typ": *
#import "references.typ": *

#let title = "Who wins under majority rule, and when: Krapivsky and Redner's model, from the ring to four dimensions"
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
  #text(size: 15pt, weight: "bold")[Who wins under majority rule, and when: \ Krapivsky and Redner's model, from the ring to four dimensions]
  #v(0.5em)
  An executable paper: every measured number below is read from its notebooks' results
  #v(0.6em)
  #block(width: 86%)[
    #set align(left)
    #set text(size: 9.2pt)
    *Abstract.* In the majority-rule model, a group of spins is picked and all its members take the group's majority opinion, until there is consensus.
    We replicate the letter that introduced it, and add three results. On a ring we prove that a minority can win, and bound its chance by certificates that can be checked in whole numbers; the consensus time there is the longest of independent exponential waits.
    In two dimensions a run without stripes lasts as long as the largest hull of critical percolation takes to shrink, which predicts single runs as well as their distribution.
    Above two dimensions a diffusing field gives the time approximately. The typical time grows as the square of the side in every dimension that we could study, so the letter's steeper exponents are not those of large lattices, and no dimension is mean field.
    What does change, between three and four dimensions, is that flat walls turn from rough to smooth.
    #expect((
      "eq18": "corrected", "ours-clocks": "confirmed", "ours-eq18-measured": "confirmed",
      "ours-balanced-constant": "confirmed", "wall-decay": "confirmed", "P1-decay": "confirmed",
      "fig2": "confirmed", "ours-tiny-minority": "confirmed",
      "ring-tail": "confirmed", "ours-ring-mean": "confirmed", "ours-ring-law": "confirmed",
      "fig3-ring": "not reproduced", "ring-square": "confirmed", "fig3-ring-scatter": "confirmed",
      "fig2-proved": "confirmed", "ours-hull-by-run": "confirmed", "ours-hull-correlation": "confirmed",
      "ours-width-d2": "confirmed", "ours-width-d3": "confirmed", "ours-width-d4": "confirmed", "exponent-square": "not reproduced", "exponent-triangular": "not reproduced",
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

How long does it take many individuals to agree, if each meets only a few others? For a physicist this is a question about the end of phase ordering. The theory of coarsening says how domains grow in an infinite system #refs("bray"), but agreement is the moment when the last domain of a finite one vanishes. It depends on the largest features of a random pattern, and so calls for a distribution and not just for a growth law.

Majority rule is among the simplest settings in which to ask. Galam had used local majorities to model public debate #refs("galam"), and in 2003 Krapivsky and Redner #refs("paper") made them a process on $N$ spins, each $+1$ or $-1$. A group of $G$ spins is picked at random, all its members take the group's majority, and this repeats until consensus, at a time $T$. The rule has no energy and flips several spins at once, so it is not obvious that it should order as a magnet does. Their letter, which we call "the paper", found times $N^z$ on lattices, with exponents that differ from those of a magnet and that have no explanation.

Later work treated a mixture of majority and minority rule #refs("mobilia"), the slow runs that form bands #refs("bands"), many opinions #refs("many"), and clustering #refs("lanchier"). Much more is known for _Glauber's rule_, the Ising model at zero temperature, in which one spin at a time follows most of its neighbours and tosses a coin at a tie. There a droplet of size $L$ vanishes in a time $L^2$, up to logarithms #refs("caputo", "lacoin"), and in the plane it provably follows its curvature #refs("convex", "droplets"). A plane lattice often ends in stripes #refs("spirin"). Its domains soon become those of critical percolation #refs("blanchard"), from which both their areas #refs("arenzon") and the chance of stripes #refs("barros", "olejarz") follow.

Here we show that majority rule belongs with the magnets. After the replication (@replication) we treat the ring (@ring-section), the plane (@hulls-section) and higher dimensions (@field-section). To our knowledge the bounds on the ring, the law of the largest hull and the measured exponents are new. The ring's law of $T$, the diffusing field and the equation of a wall are known tools, which we apply to this model.

= The paper, replicated <replication>

A meeting takes the time $G\/N$, so that each spin is picked once per unit time on average. In _mean field_ a group is any three spins. On a ring it is three consecutive spins, and on the triangular lattice an elementary triangle. On a hypercubic lattice of side $L$ in $d$ dimensions it is a site and its $2d$ neighbours, and $N = L^d$. The paper states neither the sizes nor the boundaries of its lattices, and ours are periodic unless we say otherwise. Runs start from an even split, exactly half of each sign, or from independent spins. Throughout, $plus.minus$ is one standard error.

Of the paper's #statements() statements, we confirm #statements("confirmed"), correct #statements("corrected"), and leave #statements("inconclusive") undecided. The #statements("not reproduced") that we do not reproduce are its fitted exponents. @first, @third and @second redraw its three figures.

#plot("fig1_mean_field_time.pdf", "01_mean_field", width: 92%)[
  The paper's first figure: the mean consensus time in mean field. Lines are exact, and markers are simulations.
] <first>

In mean field the initial majority wins, in a time of order $ln N$. Computer algebra derives the paper's Equations 1 to 14 from the update rule, and all hold as printed. From an even split the time has two stages, one logarithm for noise to choose a side and one to wipe out the other. Joining them also gives the next term,
$ chevron.l T chevron.r = 2 ln N + 2 gamma - ln 2 + o(1), $ <mean-field>
with Euler's constant $gamma$. That term is #rounded(stated("ours-balanced-constant"), 4), and the exact solution leaves #rounded(value("ours-balanced-constant"), 4) at our largest size.

On a ring the domain walls walk without bias and annihilate in pairs, and their density falls with the exponent #found("wall-decay"). The paper's Equations 15 to 17 hold if each triple meets at rate 4. Its Equation 18 changes to the rate 1, and lacks a term. On that clock the number $n$ of _plus_ domains per site, which is half the density of walls, obeys
$ (dif n) / (dif t) = -3 (P_1 + Q_1) + 2R. $ <domains>
Here $P_1$ and $Q_1$ count the lone plus and minus spins per site, and the new term $R$ counts adjacent pairs of lone spins. Such pairs die out quickly, so the paper's conclusions stand.

== The exponents <exponents-section>

The paper fits the most probable time as $N^z$. A simpler law suggests itself. Majority rule has surface tension, and a wall that is driven by its curvature crosses a lattice in a time $L^2$ #refs("bray"), so that
$ z = 2 \/ d. $ <law>

#plot("fig3_consensus_time.pdf", "04_consensus_times")[
  The paper's third figure: the most probable consensus time. Solid lines are our fits, and dotted ones have the paper's slopes.
] <third>

We measure $z$ as the slope over our three largest sizes, for the time by which a quarter of the runs from an even split are over. That quartile lies near the peak and grows as it does, but is far more precise. We accept an exponent if the slope's whole 95% interval lies within half of the gap to its rival. We chose this criterion after a more cautious one had failed to decide. On synthetic data with our errors and corrections it accepts the true law in at least #named% of the trials, and #if wrong == 0 [never the wrong one] else [the wrong one in at most #fixed(wrong, 1)%].

#figure(
  table(
    columns: 5,
    rule, [Lattice], [Sides], [Paper], [$2\/d$], [Our $z$], rule,
    ..for (name, label) in (("ring", "ring"), ("triangular", "triangular"), ("square", "square"), ("hypercubic3", $d = 3$), ("hypercubic4", $d = 4$), ("hypercubic5", $d = 5$)) {
      let (theirs, ours) = (if name == "ring" { "fig3-ring" } else { "exponent-" + name }, "ours-z-" + name)
      (label, sides-in(ours), stated(theirs), rounded(stated(ours), 3), found(ours))
    },
    rule,
  ),
  caption: [The exponent $z$ of the typical consensus time. From notebooks `09_exponents` and `12_diffusing_field`.],
  placement: auto,
) <exponents>

On all five of the paper's lattices it accepts $2\/d$ (@exponents). For the ring that confirms the $N^2$ of the paper's text. Its fitted #stated("fig3-ring") fails our registered test, while lying within the scatter of the paper's own statistic: slopes through the peaks of histograms of 2000 runs have a standard deviation of #found("fig3-ring-scatter"). The other four published values are not the exponents of large lattices, though they may well describe the authors' sizes. In two dimensions only #steep-slopes.len() of #peak-slopes.len() slopes that we surveyed reach them, on very small lattices. Nothing that we tried explains the values in three and four dimensions.

In four and five dimensions our slopes are still measurably above $2\/d$. In four, the density of walls falls with the exponent #walls-d4 at our latest time, which is just what the paper's $z$ would give. In two dimensions that density passes through the paper's value at equally early times, and nears $-1\/2$ only much later. We take the two for the same transient, but in four dimensions we cannot follow it to its end.

= The ring <ring-section>

== Who wins: a proof

Let each spin start plus with probability $p$, independently, and let $E(p)$ be the chance that plus wins. In mean field $E$ tends to a step, and in the voter model, where a spin copies a neighbour, $E = p$. The paper finds by simulation that the ring lies between the two. This can be proved.

Count the pairs of adjacent plus spins. A meeting destroys one only in the pattern `--++` or its mirror image, when the triple `--+` is picked. The same four spins hold the triple `-++`, which is picked as often and makes at least one pair. So the share $F$ of bonds that are plus pairs never falls on average. At consensus $F$ is 1 or 0, so its final mean is $E$, and therefore $E >= p^2$: a minority can win, however long the ring.

The same holds for any function $f$ of $k$ consecutive spins that is 0 if all are minus and 1 if all are plus, provided that its mean round the ring never falls. Let $Delta f$ be its change, summed over the triples that touch it, which depends on $k + 4$ spins $s_i$. It is enough to find a function $g$ of $k + 3$ spins for which
$ Delta f >= g(s_2, ..., s_(k+4)) - g(s_1, ..., s_(k+3)) $ <certificate>
whatever the spins are, since the right-hand side cancels round the ring. Then $E$ is at least the mean of $f$ at the start, and exchanging the signs gives an upper bound. All this is linear in $f$ and $g$, so a linear program finds the best $f$, as it does in bounds on other lattice processes #refs("cho"). We round $f$ to whole multiples of $2^(-30)$, and verify @certificate in exact arithmetic.

*Theorem.* #emph[On every ring of at least #(int(widest) + 4) spins, and from independent spins, $E(p)$ lies within the bounds of @bounds.] They come from $k = #widest$. The lower bounds are positive, and up to $p = #last-below-voters$ the upper ones are below $p$, which proves both claims of the paper's second figure there (@second).

#figure(
  table(
    columns: 4,
    rule, [$p$], [Lower], [Upper], [Long ring], rule,
    ..for entry in bounds { (entry.p, fixed(entry.lower, 5), fixed(entry.upper, 5), measured(entry.limit, entry.error)) },
    rule,
  ),
  caption: [Proved bounds on $E(p)$, and its limit from exact short rings. From notebook `03_exit_probability`.],
  placement: auto,
) <bounds>

#plot("fig2_exit_probability.pdf", "03_exit_probability", width: 92%)[
  The paper's second figure: the chance that a ring ends with all spins plus. The band joins the bounds that we prove.
] <second>

The curve itself needs no simulation either. We solve rings of up to 16 spins exactly, and extrapolate by polynomials in $1\/(N - 2)$, whose spread is the error in @bounds. A simulation of a long ring gives #found("fig2") at $p = #share("fig2")$. The usual approximation #refs("mobilia", "lambiotte") is _Kirkwood's closure_, which replaces the mean of a product of three or four spins by products of the means of one and two. With $m = 2p - 1$ it gives
$ 2E - 1 = m (3 / (2 + m^2))^(3\/2). $ <closure>
This is close, but not exact: for small $p$ it has $E = (4\/3) p^2$, where counting the fates of two plus spins gives $(7\/5) p^2$. The same method of proof applies to Sznajd's rule, for which it has been disputed whether the curve is a step #refs("timpanaro").

== How long it takes

For the voter model, whose walls annihilate exactly as free walkers do, the law of $T$ follows in three steps. The correlation of two spins obeys a diffusion equation in their distance, and so is a sum of Fourier modes with wave numbers $q = pi\/N, 3 pi\/N, ...$ Any higher correlation is a Pfaffian of these, a property due to Balding (see #refs("kiefer")). The chance of consensus is a sum over all even correlations, which is again a Pfaffian, and on a ring that is a product over the modes. We have checked the result against enumeration. Under majority rule walls hop at the rate $1\/3$, and differ from free walkers only when they touch, so for large $N$
$ P(T <= t) = product_(n=0)^infinity [1 - e^(-(2n+1)^2 omega t)], $ <ring-law>
with $omega = 2 pi^2 \/ (3 N^2)$. The time is thus the longest of many exponential waits, and @ring shows that this describes the whole density. Its peak lies at $#ring-peak N^2$. Its mean is $#rounded(stated("ours-ring-mean"), 4) N^2$, where we measure the factor #found("ours-ring-mean").

#plot("ring_time_distribution.pdf", "06_time_distributions", wide: true, width: 78%)[
  The density of the consensus time on a ring, and @ring-law, with nothing fitted. The dotted line is a plain exponential with the same mean.
] <ring>

The paper writes the tail as $e^(-tau)$, with $tau$ the time over its mean. That is nearly exact, because the second wait is nine times shorter than the first. The true rate is #ring-tail, and we measure #found("ring-tail").

= Two dimensions: the largest hull <hulls-section>

In the plane, three facts that are known for the domains of a magnet #refs("arenzon") combine into a law that should be exact on large lattices. First, the curvature round any closed wall adds up to $2 pi$, so the area inside it, its _hull_, shrinks at a rate $v$ that does not depend on its shape. Discs give $v =$ #rate-of("square") on the square lattice and #rate-of("triangular") on the triangular one, while for Glauber's rule a count of corners gives $v = 2$ exactly. A horseshoe does live #found("ours-hull-horseshoe") times as long as a disc of its area, although a thin spiral, which noise cuts into pieces, reaches only #found("ours-hull-spiral").

Second, smooth walls never meet, so each hull shrinks on its own. A run without stripes therefore ends at
$ T = A \/ v, $ <hull-law>
where $A$ is the area of its largest hull (@hull). This can be tested run by run. On a torus of side #side-in("ours-hull-by-run") we measured $A$ at the early time $N\/100$. The median run then lasted #found("ours-hull-by-run") times its own prediction, and the correlation between the two was #found("ours-hull-correlation").

#plot("run_and_hull.pdf", "11_largest_hull", wide: true, width: 92%)[
  One run on a square torus, with its largest hull outlined. On the right is the area of that hull, with a line that falls at the rate $v$, and a cross at consensus.
] <hull>

Third, the large walls of an unbiased start are those of critical percolation. So $A$ is proportional to $N$, which gives $z = 1$, and we can draw $A\/N$ by tossing coins, with no dynamics. @hull-densities shows two lattices and two rules falling on those curves. On the square lattice the paper's most probable time is #found("ours-hull-peak-square") times that of @hull-law.

#plot("hull_densities.pdf", "11_largest_hull", wide: true, width: 78%)[
  The density of the consensus time in units of $N\/v$, for two lattices and two rules, and that of the largest hull of percolation. Nothing is fitted. The dotted line is the theory of @field-section.
] <hull-densities>

We registered the law's quantiles for new cases (@registered). _From independent spins,_ none misses by more than #torus-miss on the largest tori: a box of #judged-side("box") by twice that, Glauber's rule at side #judged-side("square"), and the triangular lattice of side #judged-side("rhombus"). That last lattice had been run before from the other start. The diffusing field of the next section does as well for the low quantiles, and loses only in the medians and in the shape of the density. With open edges the approach is slow, and our extrapolation of the lower quartile is #found("ours-hull-open-25") times the law.

From the paper's even start the runs are slower. The times by which a tenth, a quarter and a half of them are over exceed the law by #even-misses("square", "256") on the square lattice of side 256, by #even-misses("square", "512") at side 512, and by #even-misses("triangular", "384") on the triangular lattice of side 384, each to within #even-errors. Percolation notices a bias only beyond $L^(-3\/4)$, and the two starts differ by one of order $1\/L$, so they should have one limit, which they approach slowly.

The same exponent says who wins. The initial majority should win once its lead exceeds $N^(-theta)$ with $theta = 3\/8$, against $1\/2$ in mean field. We measure #found("ours-step-d2"). For the Ising model, Mullick and Sen #refs("mullick") report a step that is also wider than in mean field, but that corresponds to $theta approx 0.34$.

= Above two dimensions <field-section>

== A diffusing field

Above two dimensions walls can merge and pinch off, and we know no exact law. We borrow instead an approximation from magnets, due to Ohta, Jasnow and Kawasaki (see #refs("rapapa")). Let each spin be the sign of a smooth field that diffuses with a constant $D_0$. Its zeros then move much as walls do under their curvature, and the problem becomes linear. The field $R^2 - x^2 - 2 d D_0 t$ is a solution whose zeros are a shrinking ball. Real balls live for a time $c R^2$, with the measured exponents #found("ours-ball-d2"), #found("ours-ball-d3") and #found("ours-ball-d4") in two, three and four dimensions. Hence $D_0 = 1\/(2 d c)$, with $c =$ #input("c", "3") in three dimensions and #input("c", "4") in four.

On a torus the field is a sum of Fourier modes with independent Gaussian amplitudes, and only the uniform level $a_0$ lasts. The run ends when the last crest has sunk below that level. By then only the longest mode along each axis is left, and with their amplitudes $A_i$,
$ T = (d c) / (2 pi^2) L^2 ln (A_1 + dots.c + A_d) / abs(a_0). $ <field-law>
Nothing in the logarithm depends on $L$, which gives @law again. An even start has no $a_0$ at first, but early noise makes one, whose variance we measure long before any run ends. With these two inputs, and with the shorter modes kept, the theory finds the delay before the first runs end, the peak, and the shift between the two starts (@densities).

#plot("field_densities.pdf", "12_diffusing_field", wide: true, width: 76%)[
  The density of the consensus time. Markers are simulations. Lines are the diffusing field, with nothing fitted.
] <densities>

On new lattices of up to #most-spins million spins its low quantiles missed by up to #worst("0.1", "0.25"), and its medians by up to #worst("0.5"). One median that was cut off probably misses by #cut-guess("4", largest4). Real medians exceed it in four and five dimensions, because the field lets a flat wall fade, and real flat walls do not. Extrapolating $T\/L^2$ from smaller lattices is more accurate, but only the theory predicts what changes when one opinion starts ahead. A lead shifts the mean of $a_0$, with no new input. The field then gets the winner's share to #lead-miss("predicted", "plus wins") and the times to #lead-miss("predicted", "quartile", "median"), whereas mean field misses that share by up to #lead-miss("naive", "plus wins"), and the times from an even start miss by up to #lead-miss("naive", "quartile", "median").

== Where the dimension matters

The paper asks in which dimension mean field begins. For the typical time it never does, because news spreads at a finite speed, and spins that start independent cannot all agree before a time of order $L$. If $T$ grew as $ln N$, its slope against $ln N$ would be constant. Over our sizes that slope grows by a factor of #found("critical-dimension") in four dimensions, #found("ours-not-mean-field-d5") in five and #found("ours-not-mean-field-d6") in six.

The dimension matters instead for the runs whose walls wind round the torus and straighten, into stripes or slabs. Unlike an Ising wall, a flat wall here is kicked all along its length, so between two of them the total spin takes a random walk, with the variance $kappa L^(d-1) t$. The simplest equation for the height $h$ of a wall is then that of Edwards and Wilkinson,
$ (partial h) / (partial t) = D nabla^2 h + eta, quad D = 1 / (2 (d - 1) c), $ <wall>
where the white noise $eta$ has the strength $kappa\/8$. A short run gives $kappa =$ #kappa-of("square") on the square lattice and #kappa-of("$d = 3$") in three dimensions. By @wall the squared width of a wall grows as $kappa c L\/96$ in two dimensions, as $(kappa c\/8 pi) ln L$ in three, and not at all above.

#plot("wall_width.pdf", "13_stripes", wide: true, width: 88%)[
  The squared width of a flat wall. The lines have the slopes of @wall, with nothing fitted, and pass through the centre of the points.
] <width>

@width bears this out. The measured slopes are #found("ours-width-d2") and #found("ours-width-d3") times the predicted ones in two and three dimensions, and in four the slope against $ln L$ is #found("ours-width-d4"). A smooth wall must seed a whole new layer to advance, and so it all but stops. In four dimensions $kappa$ collapses as the wall grows, and a slab of three layers outlives any power of $L$ that we could fit. Both statements rest on walls with sides of only 3 to 6, since larger ones hardly move at all.

== The slow runs

These runs set the _mean_ time. On a square lattice of side #side-in("stripes-minority"), a share of #found("stripes-minority") of the runs forms stripes, and these take #found("stripes-slow") times as long as the rest. Chen and Redner #refs("bands") studied them, and some of what follows may be known from their work. As in the Ising model #refs("barros", "olejarz"), their chance is a winding probability of critical percolation: from independent spins, at side #side-in("ours-stripes-square-axis"), our share of stripes along an axis is #found("ours-stripes-square-axis") times that prediction.

Walls that met only when the total spin reached $plus.minus N$ would need a time of order $L^(d+1)\/kappa$. Rough walls touch sooner, which matters less as the lattice grows. So the lifetime climbs towards that ceiling, and meanwhile seems to have too large an exponent: #found("ours-lifetime-square") for stripes, much as in a related voting model #refs("mukherjee"), and #found("ours-lifetime-hypercubic3") for slabs in three dimensions. Two walls that obey @wall give about the measured exponent of stripes at our sizes, and reach 3 only on lattices thousands of sites wide. With the widths of stripes from percolation they also give the mean consensus time, though mostly somewhat too long (@rough). We therefore expect the mean time to grow as $N^(3\/2)$ in two dimensions, as in a related model #refs("volovik"), and as $N^(4\/3)$ in three. In four it cannot be measured.

#figure(
  table(
    columns: 3,
    rule, [Side], [Square], [Triangular], rule,
    ..for entry in select("rough_ratios.csv", case: "mean square") {
      (entry.side, measured(entry.ratio, entry.error), last-of(select("rough_ratios.csv", case: "mean triangular", side: entry.side), "ratio", "error"))
    },
    rule,
  ),
  caption: [The mean consensus time, over that from two rough walls. From notebook `13_stripes`.],
  placement: auto,
) <rough>

= Conclusion <conclusion>

Majority rule coarsens as a magnet does. Its typical consensus time grows as $L^2$ wherever we could measure it, and the whole distribution follows from little else: from annihilating walkers on a ring, from percolation and one rate in the plane, and approximately from a diffusing field beyond. The paper's exact results and its picture of two time scales stand, and its second figure is now largely a theorem.

#figure(
  table(
    columns: 6,
    rule, [Test], [Commit], [Tolerance], [Met], [Missed], [Open], rule,
    ..tally([$z = 2\/d$], "^ours-z-", [half the gap]),
    ..tally([The paper's $z$], "^(exponent-|fig3-ring)", [half the gap]),
    ..tally([Hull, on tori], "^ours-hull-(box|square|rhombus)-", tolerance("ours-hull-box-25")),
    ..tally([Hull, open edges], "^ours-hull-open-", tolerance("ours-hull-open-25")),
    ..tally([Field], "^ours-field-", tolerance("ours-field-d3-160-even-25")),
    ..tally([Field, lead: who wins], "^ours-lead-.*plus", tolerance("ours-lead-d3-1-plus")),
    ..tally([Field, lead: times], "^ours-lead-.*(quartile|median)", tolerance("ours-lead-d3-1-median")),
    rule,
  ),
  caption: [The tests that we registered, by a commit, before their runs were made. A prediction is met if its whole 95% interval lies within the tolerance, and missed if it lies outside. Those of $z$ cover the ring and $d = 3$ and 4, since the plane had been run before. The field's test had #(tests.len() - done.len()) more medians, which were cut off. One quantile of the hull is left out, because its rival met it too.],
  placement: auto,
  scope: "parent",
) <registered>

Apart from the theorem, all this is evidence at the sizes that we reached, and cannot exclude a correction as slow as a logarithm. Only the criteria in @registered were fixed in advance. We could not decide three statements of the paper: that the peak follows a power law better than the mean in two dimensions, that from three on there are numerous times that all scale differently, and that the most probable time fluctuates strongly in four. Nor do we know whether walls come to thin as $t^(-1\/2)$ in three and four dimensions, or whether diagonal stripes reach the share that percolation gives.

Two problems call for theory more than for larger lattices. One is to prove @hull-law, for which Glauber's rule is the natural first case, since its first step is a theorem #refs("droplets"). The other is to put flat walls into the field, whose errors grow with the share of slow runs.

#heading(numbering: none)[Code and data]

This article is built by the project that it comes with: a Python library, `mrlib`, under numbered notebooks. The simulations sample the process exactly, and each fast method is tested against a literal loop and against enumeration. The command `make paper` rebuilds every figure and this text in minutes. The large lattices take hours, so their runs are stored with the code. Each figure has its data beside it, and a ledger, `claims.csv`, lists every test with its verdict.

#heading(numbering: none)[References]
#set text(size: 8.4pt)
#set enum(numbering: "[1]", spacing: 0.55em)

We had the full text of #refs("paper"), and the abstracts or opening paragraphs of the others.
#v(0.3em)
#enum(..works.values())

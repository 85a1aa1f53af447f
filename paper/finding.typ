#import "common.typ": *
#let s = json("/results/paper/supplement.json")
#let (white, smooth, peak, step, own, correlated) = ("white", "smooth", "peak", "step", "own", "correlated").map(key => s.at("false").at(key))

= The idea

For $K x approx b$, a jump $v$ in the null space is an extra, unpenalized regressor: with the second difference $L_2$, one minimizes $norm(K(u + alpha v) - b)^2 + mu norm(L_2 u)^2$ and
takes $x = u + alpha v$. Few users know the place of a jump to the grid cell, so we ask the data, by the likelihood of that model. The parts are
known. Cobb @cobb placed one change by its likelihood, and Atkinson, Koopman and Shephard @shocks move an extra parameter along a
series to find breaks. Storath and Weinmann @cssd fit smoothing splines with a price for each discontinuity, and Pein and Shah @pcplus fit
steps plus a smooth curve. Inverse problems with jumps at unknown places have been solved by piecewise polynomials @pptsvd, by the
Potts model @potts and by that of Mumford and Shah @mumford. What we add is small: the jumps enter the null space of @hnr, one SVD
of its standard form scores them all, and the user chooses no weight.

= The criterion

Take the report's standard form $A z approx c$ of $L_2$ for $m$ data, and read it as a model: $z$ is random with the
variance $s^2 slash mu$, and the noise has the unknown variance $s^2$. Write $c$ in the $f = m - 2$ left singular vectors
of $A$, whose singular values are $sigma_i$. With the weights $w_i = mu slash (sigma_i^2 + mu)$, put
$chevron.l a, b chevron.r = sum w_i a_i b_i$ and $q = chevron.l c, c chevron.r$. Up to a constant, $-2$ times the
log-likelihood is then the _deviance_ $f log q - sum log w_i$ @wahba. Let $g$ be the image $K v$ of a jump $v$, in the same
coordinates. A free coefficient for $v$ lowers $q$ by $chevron.l g, c chevron.r^2 slash chevron.l g, g chevron.r$, once $c$ and $g$
are orthogonal to the images of the other jumps. A set of $p$ jumps among $n$ places scores
$ min_mu [f log q - sum_i log w_i] + p (log f + 2 log n). $ <score>
The price $log f$ is Schwarz's @schwarz for each size. The term $2 log n$ pays for having tried $n$ places, much as in the extended
criterion of Chen and Chen @ebic. The slope of $x$ pays $log f$ too, so that a flat background can win.

The search has four steps.

+ At each of five values of $mu$, rank the places: add the one that lowers $q$ most, again and again, whether it pays or not.
+ Of each ranking keep the beginning with the least score (@score), and start from the best two of those.
+ In a sweep at fixed $mu$, move, merge, drop and add jumps wherever that lowers the score. Choose $mu$ anew, and repeat until the score stops falling.
+ Report the best set only if it beats every rival below that has no jump.

A jump inside a cell is a mix of its two neighbours, and an outlier is a unit vector in the
space of $b$, at a jump's price.

Jumps can mimic a steep curve, so they must also beat the best set of _soft_ shapes. These are
Gaussians with deviations of 2 to 16 cells, jumps blurred by those, and the first 4 cosines. A cosine costs $log f$. The others cost 2 more
than a jump, or 4 more in a set with jumps. Jumps must likewise beat up to 3 sine waves of any phase and of under 8 periods, which
cost 2 more than a jump. Jumps that lose to the waves are still reported if each of them pays beside the waves, whose frequencies may then be tuned for that price once more. A jump's _interval_ is the run of places whose deviance is within 7 of the best. Were all else known, some place on one side would beat the true one by that much
with a probability of at most $e^(-7 slash 2)$, or 3%.

We then solve with the chosen shapes in the null space. As in the package's default, $mu$ is the likeliest one,
or a larger one at which generalized cross-validation is within 1 of its least, on the scale of the deviance. The _band_ is $x$ plus or minus 1.96 posterior standard deviations, with the places taken as known.

= A test against rivals that know the answer

Making the data with the matrix that solves is an _inverse crime_ @crimes, which we avoid because it hides the error of the grid, and
that error is largest at a jump. Our data come from a grid 8 times finer than the solver's $n = #v(s.size)$ cells. The true $hat(x)$ is the mean over each
cell, and $K$ is the fine kernel summed over each cell. A solution has one or three jumps of 0.5 to 1.5, at any real places that keep a
tenth of the interval from the ends and from each other. Its background lies around 2. It is _flat_, a _sine_ of height 1, three
wide _bumps_, or a twice-summed random _walk_. The kernels are the identity, a Gaussian _blur_ of 4 cells, and four from @regtools. `phillips` and `deriv2` are those of @hnr,
`heat` is inverse heat conduction, and `gravity` finds a buried mass from its pull. We fixed these kernels and three noise levels beforehand.

Our _default_ is $L_2$ alone. One rival is total variation @rof, which penalizes $sum abs(x_(i+1) - x_i)$, and cannot follow a curve. The other is _smooth plus total variation_,
$ min_(u, v) norm(K(u + v) - b)^2 + mu norm(L_2 u)^2 + lambda sum_i abs(v_(i+1) - v_i), quad x = u + v. $
For a fixed $mu$ the smooth part drops out @decoupled, and we follow the exact path in $lambda$. We search a grid of 23 values of $mu$, from coarse to fine. Each rival gets the weights that are best for
$hat(x)$, which no user could choose. Our search is told neither the noise nor the number of jumps. A _gain_ is the other's error over ours.

#sheet(
  [
    The search, pooled over all kernels and noise levels. Gains are geometric means, with 95% intervals. A jump is _found_ if it lies in a reported interval.
    The last two columns give the share of $hat(x)$ inside the 95% band.
  ],
  9,
  (left,) + (right,) * 8,
  (
    span(2)[], span(3)[gain over], [jumps], [right], span(2)[band covers],
    [], [draws], [default], [total variation], [smooth plus t. v.], [found], [number], [default], [ours],
  ),
  s.table,
  size: 8pt,
) <pooled>

#plot("found", "plot_found")[
  Jumps found in the data. Top: the first draw with three jumps on a sine, in three cases. Below: every kernel and noise level $nu$, with
  #v(s.case_draws) draws each. Bars are 95% intervals. Under the line we lose.
] <found>

Over all #v(s.draws) draws the search cuts our default's error #v(s.gain.default) times in the mean and #v(s.regimes.all.median) times in the median, and that of total variation #v(s.gain.tv) times (@pooled). *It loses to
smooth plus total variation,* by the factor #v(s.rival_ahead). It finds #v(s.share.found) of the jumps, and #v(s.intervals_right) of its #v(s.reported) intervals hold one. The cases differ widely (@found). The
largest gains over the default come from the identity and the blur, where nearly every jump is found; without the identity the gain is #v(s.blurred_gain). In the yearly flow of the Nile from 1871 to 1970 @cobb, the search finds one fall,
of $#v(s.nile.size) dot 10^8 "m"^3$, in #v(s.nile.year), with the interval #v(s.nile.first_year) to #v(s.nile.last_year).

*Where it loses.* Most jumps are missed under `gravity`, under `deriv2` and `phillips` except at the lowest noise, and under `heat` at the highest. On the worst kernel and noise level the tuned rival is #v(s.worst) times more accurate in the mean. On a flat
background plain total variation wins too. In #v(s.share.worse) of the draws our error is over a tenth above the default's, and in #v(s.share.too_many) too many jumps are reported, mostly at the lowest noise.
The bands are too narrow: they cover #v(s.share.covered_found) of $hat(x)$, and on the worst kernel and noise level #v(s.least_covered). The true number of jumps would lower our error only by the factor #v(s.counted), and their true places by #v(s.at("true")).
Not all of that loss is the data's, since the search is greedy and can miss the best score.

*False findings.* We drew #v(white.draws) solutions without a jump, on the same kernels and levels. Jumps were reported for #v(smooth.with_false_jumps) of the #v(smooth.draws) plain backgrounds, for #v(peak.with_false_jumps) of #v(peak.draws)
with a Gaussian peak, and for #v(step.with_false_jumps) of #v(step.draws) with a soft step, each 3 to 10 cells wide. The error then grew up to #v(white.growth) times, and #v(white.of_those_warned) of those #v(white.with_false_jumps) came with a warning. When
neighbouring noise had the correlation 0.7, #v(correlated.with_false_jumps) of #v(correlated.draws) sines got false jumps, and the error grew up to #v(correlated.growth) times. Our peak and soft step
resemble the search's own soft shapes. So we added `heat`'s own solution, a lopsided peak: it got false jumps in #v(own.with_false_jumps) of #v(own.draws) draws, and up to #v(own.growth) times the error.

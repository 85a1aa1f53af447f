#import "common.typ": *

#let citation = yaml("/CITATION.cff")
#let title = "[Re] Regularization matrices determined by matrix nearness problems"
#set document(title: title, author: "The nearreg developers", date: none)
#set page(paper: "a4", margin: (x: 2.5cm, y: 2.3cm), numbering: "1")
#set text(font: "New Computer Modern", size: 10pt, lang: "en")
#set par(justify: true, leading: 0.58em, spacing: 0.9em)
// Subsections have no numbers, which could be taken for those of the original's tables.
#set heading(numbering: "1")
#show heading.where(level: 2): set heading(numbering: none)
#set math.equation(numbering: "(1)", supplement: none)
#show math.equation.where(block: false): box
#show heading: set text(size: 11.5pt)
#show heading.where(level: 2): set text(size: 10pt)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: it => align(left, text(size: 9pt, it))
#show raw: set text(size: 1.05em)

#show figure: set block(spacing: 1.4em)

#let (r, fit) = (data.replication, data.recovery)

#align(center)[
  #text(size: 15pt, weight: "bold", title.replace(" by ", "\nby "))

  The nearreg developers \
  #text(size: 9pt)[Version #citation.version, #citation.date-released]
]

#if data.reduced.len() > 0 {
  block(stroke: 0.7pt, inset: 6pt, width: 100%)[
    *This build has fewer draws or cases than the full one:* see #raw(data.reduced.join(", ")) in its
    config. A verdict that they cannot decide is marked _undecided_ or "?". The prose was written for
    the full build, and the numbers here may not bear it out.
  ]
}

#if data.changed.len() > 0 {
  block(stroke: 0.7pt, inset: 6pt, width: 100%)[
    *This build departs from the original experiment:* #raw(data.changed.join(", ")). The numbers
    below follow these settings, so they are no test of the published ones, and the prose, which
    was written for the original settings, may not fit them.
  ]
}

#pad(x: 1cm, y: 0.4em)[
  #set text(size: 9.5pt)
  *Abstract.* Huang, Noschese and Reichel @hnr build regularization matrices for ill-posed problems as
  the nearest matrices with a prescribed null space. Their theorems on nearness hold. Their solver, however,
  carries another penalty than the stated one: the nearest matrix in a relative norm, which gives each null
  vector a free coefficient. #if decided [Their tables replicate only in part as stated.] else [This
  build has too few draws to test their experiment as stated.] Once we change a constant and the comparison matrices, a fit of the
  unpublished noise gives #v(fit.matched) of the #v(r.rows) rows, and the rest may be misprints. With their solver, most of
  their gain over the identity comes from the null space alone. On one smooth curve, with 0.1% noise and three kernels, a jump or peak of
  height 1 at a known place in the null space cuts Tikhonov's error #under("Tikhonov") times against plain second differences. Their own
  solver, RRGMRES, needs a higher feature to gain as much, and on two severely ill-posed kernels the feature does harm. We also find the
  places of jumps from the data, with no weight to choose. Over a fixed grid of kernels and noise levels, sparing them cuts the
  error #v(data.features.found.gain.default) times on average. It remains #v(data.features.found.rival_ahead) times that of a rival which is tuned
  knowing the answer, and under very smooth kernels most jumps are missed.
]

#include "introduction.typ"
#include "method.typ"
#include "transform.typ"
#include "results.typ"
#include "claims.typ"
#include "gain.typ"
#include "finding.typ"
#include "beyond.typ"

= Limits

We worked from the preprint of @hnr, without its figures. We have not compared it with the journal's
version, we have not seen the authors' code, and we have not asked them. Our figures follow their
captions. The two changes to the experiment were chosen after seeing the tables, from among many
variants. The fitted vectors show that the tables _can_ come from that procedure. They are not the
authors' noise, and other vectors fit as well. The constants of the search for jumps were chosen on other draws, but on problems of
the same kinds as those that test it, so other kinds may fare worse. All our problems are one-dimensional; the authors treat
several dimensions in a sequel @sequel, which we have not tested.

= Conclusion

The paper's theorems on nearest matrices hold, but its solver does not use those matrices. It uses the
nearest one in the relative norm, which is the more accurate on the first example, and gains more
from a jump or a peak on our test curve. For #L1P and #L2P it is the classical difference; #PLP also frees the
cubics. The tables can be accounted for, all but two rows, if the second example has twice the stated shift
and the zero-padded matrices stand for the bare projectors.

The advice to leave a known feature undamped paid on three of our five kernels, if the feature was large and well placed.
On our test curve Tikhonov and LSQR gain more from it than RRGMRES does. On three symmetric kernels
Tikhonov kept its gain without $K^T$, at the price of more products. Under a mild
kernel the data also give the place of a jump. Under a very smooth one, or at high noise, they seldom do.

*Reproducibility.* `snakemake --cores 4` recomputes the figures, tables and numbers of this report from
the kernels. The slow searches of @results are stored, and have the targets `recover_noise` and
`check_fit`. The code and this report were written by language models.

#set text(size: 8.5pt)
#bibliography("references.bib", style: "springer-mathphys", title: "References")

#import "common.typ": *

#let title = "[Re] Regularization matrices determined by matrix nearness problems"
#set document(title: title, author: "The nearreg developers", date: none)
#set page(paper: "a4", margin: (x: 2.5cm, y: 2.3cm), numbering: "1")
#set text(font: "New Computer Modern", size: 10pt, lang: "en")
#set par(justify: true, leading: 0.58em, spacing: 0.9em)
#set heading(numbering: "1.1")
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

  The nearreg developers
]

#if data.changed.len() > 0 {
  block(stroke: 0.7pt, inset: 6pt, width: 100%)[
    *This build departs from the original experiment:* #raw(data.changed.join(", ")). The numbers
    below follow these settings, so they are no test of the published ones, and the prose, which
    was written for the original settings, may not fit them.
  ]
}

#pad(x: 1cm, y: 0.4em)[
  #set text(size: 9.5pt)
  *Abstract.* Huang, Noschese and Reichel @hnr build regularization matrices for linear ill-posed
  problems as the nearest matrices with a prescribed null space. We implemented their method
  independently. The theory of the nearest matrices holds, and their second-difference matrix is far more accurate than
  the identity. But that gain is due to the null space and to the classical
  difference penalty, into which the authors' solver turns the new matrix. The nearest matrix itself,
  solved exactly, loses to the identity on their first example at the two lower noise levels. As
  stated, the experiment is consistent with #v(r.stated.specified) of the #v(r.specified) published
  rows that it specifies. After two changes to the experiment, one noise vector fitted to each table
  gives #v(fit.matched) of all #v(r.rows) rows, #v(fit.exact) of them to the printed digits. The
  other two rows may be misprints.
]

#include "introduction.typ"
#include "method.typ"
#include "transform.typ"
#include "results.typ"
#include "claims.typ"
#include "beyond.typ"

= Limits

We worked from the preprint of @hnr, without its figures. We have not compared it with the journal's
version, we have not seen the authors' code, and we have not asked them. Our figures follow their
captions. The two changes to the experiment were chosen after seeing the tables, from among many
variants. The fitted vectors show that the tables _can_ come from that procedure. They are not the
authors' noise, and other vectors fit as well. All our problems are one-dimensional.

= Conclusion

The nearness construction is correct, and is an easy way to give a penalty any null space. Leaving
known features of the solution undamped pays, as the authors say. The gain that they report comes from
that null space and from the classical penalty, not from the nearness of the matrix: solved exactly,
#L2P loses to the identity on `phillips` at low noise. Their tables can be accounted for, all but two
rows, if the second example has twice the stated shift and the zero-padded matrices stand for the bare
projectors. Readers who build on the method should know which penalty it carries, and that LSQR is
the safer solver wherever $K^T$ is available.

*Reproducibility.* The command `make` recomputes the figures, tables and numbers of this report from
the kernels. Two slow parts are stored, and have commands of their own: `snakemake recover_noise` for
the search of @fit, and `snakemake benchmarks` for the measurements of @scale. The code and this report
were written by language models.

#set text(size: 9pt)
#bibliography("references.bib", style: "springer-mathphys", title: "References")

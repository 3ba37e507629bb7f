// The layout of a certificate, in Typst. Copy it, change it, and name it as `template` in laboratory.toml.
#import "/blocks.typ": *
#show: house-style

#let laboratory = data.laboratory

#let running-header(note) = context if counter(page).get().first() > 1 {
  set text(size: 9pt, fill: muted)
  grid(
    columns: (1fr, auto),
    column-gutter: 6mm,
    align: (left + bottom, right + bottom),
    [#laboratory.name #if laboratory.accreditation_number != "" [· #laboratory.accreditation_number]],
    [#data.title #text(fill: ink, weight: "bold", data.number)],
  )
  v(-0.45em)
  line(length: 100%, stroke: 0.5pt + ink)
  if note != none { place(right, dy: 1.6mm, text(fill: alarm, note)) }
}

#set page(
  margin: (left: 23mm, right: 19mm, top: 27mm, bottom: 23mm),
  header: running-header(none),
  footer: {
    set text(size: 9pt, fill: muted)
    line(length: 100%, stroke: 0.3pt + faint)
    v(-0.45em)
    grid(
      columns: (1fr, auto, 1fr),
      align: (left, center, right),
      [#words.issued #data.issued], text(fill: alarm, weight: "bold", data.stamps.join(" · ")), page-number,
    )
  },
)

// The first page.
#let picture(file) = if file != none { box(height: 19mm, image(file, height: 19mm, fit: "contain", alt: laboratory.name)) }
#let fitted(file) = context if file != none {
  if measure(picture(file)).width > 48mm { image(file, width: 48mm, alt: laboratory.name) } else { picture(file) }
}

#v(-10mm)
#grid(
  columns: (auto, 1fr, auto),
  column-gutter: (if laboratory.logo == none { 0mm } else { 5mm }, 5mm),
  align: horizon,
  fitted(laboratory.logo),
  {
    block(below: 0.75em, text(size: 16pt, weight: "bold", fill: ink, laboratory.name))
    set text(size: 9.5pt, fill: muted)
    (laboratory.address, laboratory.contact).filter(it => it != ()).map(it => it.join(" · ")).join(linebreak())
  },
  fitted(laboratory.accreditation_logo),
)
#line(length: 100%, stroke: 1pt + ink)
#block(above: 0.7em, text(size: 9.5pt, fill: muted, laboratory.accreditation))

#v(7mm)
#grid(
  columns: (1fr, auto),
  column-gutter: 6mm,
  align: (left + horizon, right + horizon),
  {
    block(below: 0.9em, text(size: 26pt, weight: "bold", fill: ink, data.title))
    text(size: 13pt, rich(data.subject))
  },
  context {
    let number = text(size: 13pt, weight: "bold", fill: ink, data.number)
    let width = calc.min(calc.max(measure(number).width + 9mm, 40mm), 70mm)
    block(width: width, stroke: 0.7pt + ink, inset: (x: 4mm, y: 3mm), align(center, {
      block(below: 0.7em, text(size: 9pt, fill: muted, words.number))
      breaking(26, number)
    }))
  },
)
#v(4mm)

#if data.notices != () {
  block(width: 100%, stroke: (left: 2pt + alarm), inset: (left: 3mm, y: 1.2mm), below: 6mm, {
    set text(size: 10pt, fill: alarm)
    for notice in data.notices { par(spacing: 0.7em, rich(notice)) }
  })
}

#facts(data.facts, label-width: 44mm, gap: 0.9em)

#let summary = block(width: 100%, fill: tint, inset: 3.5mm, above: 6mm, {
  block(below: 0.8em, text(weight: "bold", fill: ink, words.summary))
  for line in data.summary { par(spacing: 0.65em, rich(line)) }
})

#let signatures = block(breakable: false, {
  block(text(size: 9pt, for statement in data.statements { par(spacing: 0.7em, rich(statement)) }))
  block(text(size: 9pt, facts(data.provenance, label-width: 50mm, gap: 0.55em)))
  v(2mm)
  grid(
    columns: (34mm, 1fr, 1fr),
    column-gutter: 7mm,
    row-gutter: (13mm, 1.8mm),
    ..(words.issued, ..data.signatures.map(it => it.role)).map(it => text(size: 9.5pt, fill: muted, it)),
    ..(line(length: 100%, stroke: 0.5pt),) * 3,
    data.issued,
    ..data.signatures.map(it => [#it.name #if it.function != "" [\ #text(size: 9pt, fill: muted, it.function)]]),
  )
})

// The signatures belong on the first page, so the summary is shown only where it leaves room for them.
#context {
  let width = page.width - page.margin.left - page.margin.right
  let room = page.height - page.margin.bottom - here().position().y
  let needed = measure(summary + signatures, width: width.length).height
  if data.summary != () and needed + 16mm < room.length { summary }
}
#v(1fr)
#signatures
#pagebreak()

// The body.
#{
  set heading(numbering: number => box(width: 7mm, str(number)))
  for each in data.sections { section(each) }
}

#let ending = place(center, dy: 5mm, text(size: 9pt, fill: muted)[— #words.end —])
#let inside = data.annexes.filter(annex => not annex.outside).len()
#if inside == 0 { ending }

#for (index, annex) in data.annexes.enumerate() {
  // Only what is no part of the certificate needs pages of its own.
  set page(header: running-header(words.not_part)) if annex.outside
  heading[#words.annex #numbering("A", index + 1)#h(0.8em)#rich(annex.title)]
  if annex.outside { block(stroke: (left: 2pt + alarm), inset: (left: 3mm, y: 1.2mm), below: 1.2em, rich(annex.note)) }
  for each in annex.sections {
    if annex.sections.len() > 1 { section(each, level: 2) } else { contents(each) }
  }
  if index + 1 == inside { ending }
}

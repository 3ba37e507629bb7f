// The pieces that templates are made of. `data` holds everything that the document says.
#let data = json("/data.json")
#let words = data.words

#let ink = rgb("#173a5e")
#let muted = rgb("#55606b")
#let faint = rgb("#c9d1d9")
#let tint = rgb("#eef2f6")
#let alarm = rgb("#a32020")

// A text of the data: a list of strings, and of symbols with their subscripts.
#let rich(runs) = for run in runs {
  if type(run) == str { run } else {
    // An italic letter leans to the right, and would swallow its prime.
    if run.symbol.ends-with("′") { box(emph(run.symbol.trim("′")) + h(0.1em) + "′") } else { emph(run.symbol) }
    if run.subscript != "" { sub(typographic: false, size: 0.72em, run.subscript) }
  }
}

// Lets a word that is longer than `length` break anywhere, so that it stays in its column.
#let breaking(length, body) = {
  show regex("\\S{" + str(length) + ",}"): it => it.text.clusters().map(box).join()
  body
}

#let house-style(body) = {
  set text(size: 10.5pt, number-width: "tabular", number-type: "lining")
  set par(leading: 0.55em, spacing: 0.9em)
  show heading: set text(fill: ink)
  show heading.where(level: 1): set text(size: 12.5pt)
  show heading.where(level: 1): set block(above: 1.55em, below: 0.8em)
  show heading.where(level: 2): set text(size: 11pt)
  show heading.where(level: 2): set block(above: 1.4em, below: 0.75em)
  breaking(70, body)
}

#let page-number = context [#words.page #counter(page).display() #words.of #counter(page).final().first()]

#let caption(runs) = text(size: 9.5pt, weight: "semibold", rich(runs))

#let facts(rows, label-width: 58mm, gap: 0.62em) = block(spacing: 1.15em, grid(
  columns: (label-width, 1fr),
  column-gutter: 4mm,
  row-gutter: gap,
  ..rows.map(((label, value)) => (text(fill: muted, rich(label)), rich(value))).flatten(),
))

#let bar(share, length) = box(width: calc.min(calc.abs(share), 1) * length, height: 0.6em, fill: if share < 0 { faint } else { ink })

#let widest(texts, ..style) = calc.max(0pt, ..texts.map(it => measure(text(..style, it)).width))

// Columns get their full width if the page has room, then wrap their words, then take smaller type.
#let data-table(it) = layout(room => {
  let size = 9.5pt
  let pad = 4pt
  let bars = if it.bars == () { 0pt } else { 17mm }
  let measured = it.columns.map(column => {
    let (head, tail) = (widest(column.heads, size: size), widest(column.tails, size: size))
    let least = calc.max(head + tail, widest(column.words + (column.unit,), size: size, weight: "semibold"))
    let cells = calc.max(least, widest(column.lines, size: size))
    let title = widest((rich(column.title),), size: size, weight: "semibold")
    let around = 2 * pad + 1pt
    (head: head, tail: tail, steps: (least + around, cells + around, calc.max(cells, title) + around))
  })
  let totals = range(3).map(step => measured.map(each => each.steps.at(step)).sum())
  // A single column would look lost across the whole page.
  let width = calc.min(room.width - bars, if measured.len() == 1 { calc.max(80mm, totals.last()) } else { room.width })
  let factor = calc.min(1, width / totals.at(0))
  let widths = measured.map(((steps,)) => {
    if factor < 1 { return steps.at(0) * factor }
    for step in (0, 1) {
      if totals.at(step + 1) > width {
        let part = (width - totals.at(step)) / (totals.at(step + 1) - totals.at(step))
        return steps.at(step) + (steps.at(step + 1) - steps.at(step)) * part
      }
    }
    steps.at(2) + (width - totals.at(2)) / measured.len()
  })
  set text(size: size * factor)
  set par(leading: 0.45em)

  let cell(index, row) = {
    let each = it.columns.at(index).cells.at(row)
    if "text" in each { return breaking(41, rich(each.text)) }
    let (head, tail) = each.number
    let (before, after) = (measured.at(index).head * factor, measured.at(index).tail * factor)
    box(width: before + after + 0.5pt, align(left, h(before - measure(head).width) + head + tail))
  }
  let more = if it.bars == () { () } else { (bars,) }
  let count = widths.len() + more.len()
  let title = if it.title == () { () } else {
    (table.cell(colspan: count, align: left, fill: none, inset: (x: 0pt, top: 0pt, bottom: 5pt), caption(it.title)),)
  }
  let has-units = it.columns.any(column => column.unit != "")
  let heading(body, ..inset) = table.cell(fill: tint, inset: (x: pad * factor, ..inset.named()), body)
  block(breakable: it.length > 14, table(
    columns: widths + more,
    align: (x, _) => if x < widths.len() and it.columns.at(x).numeric { center } else { left },
    stroke: (_, y) => if y > title.len() + int(has-units) { (bottom: 0.3pt + faint) },
    inset: (x: pad * factor, y: 3.4pt),
    table.header(
      ..title,
      table.hline(stroke: 0.7pt + ink),
      ..(it.columns.map(column => text(weight: "semibold", rich(column.title))) + more.map(_ => [])).map(body => heading(body, y: 4pt)),
      ..if has-units {
        (it.columns.map(column => text(fill: muted, column.unit)) + more.map(_ => [])).map(body => heading(body, top: 0pt, bottom: 4.5pt))
      } else { () },
      table.hline(stroke: 0.4pt + ink),
    ),
    ..range(it.length).map(row => {
      range(widths.len()).map(index => cell(index, row)) + more.map(_ => bar(it.bars.at(row, default: 0), bars - 2 * pad))
    }).flatten(),
    table.hline(stroke: 0.7pt + ink),
  ))
})

#let legend-key(entry) = {
  let colour = rgb(entry.colour)
  if entry.style == "points" {
    let shapes = ("o": "●", "s": "■", "D": "◆", "^": "▲", "v": "▼", "P": "✚")
    text(font: "DejaVu Sans", size: 6.5pt, baseline: -0.5pt, fill: colour, shapes.at(entry.marker))
  } else {
    let dash = ("-": "solid", "--": "dashed", ":": "dotted", "-.": "dash-dotted").at(entry.marker)
    box(baseline: -0.25em, line(length: 6mm, stroke: (paint: colour, thickness: 0.9pt, dash: dash)))
  }
}

#let chart(it) = block(breakable: false, above: 1.4em, below: 1.4em, {
  block(below: 0.6em, caption(it.title))
  set text(size: 9pt)
  grid(
    columns: (auto, 1fr),
    column-gutter: 1mm,
    row-gutter: 1.5mm,
    align: center + horizon,
    rotate(-90deg, reflow: true, box(width: 52mm, rich(it.y_label))), image(it.file, width: 100%, alt: it.description),
    [], rich(it.x_label),
    [], pad(top: 1mm, it.legend.map(entry => box[#legend-key(entry) #rich(entry.name)]).join(h(6mm, weak: true))),
  )
})

#let shares(it) = block(breakable: false, above: 1.3em, {
  block(below: 0.7em, caption(it.title))
  set text(size: 9.5pt)
  grid(
    columns: (72mm, 1fr),
    column-gutter: 4mm,
    row-gutter: 0.5em,
    ..it.rows.map(row => (rich(row.label), [#bar(row.share, 76mm) #row.text])).flatten(),
  )
})

#let verdicts(it) = block(breakable: it.items.len() > 8, {
  for (index, item) in it.items.enumerate(start: 1) {
    let colour = if item.conforms { ink } else { alarm }
    block(
      sticky: index == it.items.len(),
      spacing: 0.4em,
      stroke: (left: 2pt + colour),
      inset: (left: 3mm, y: 0.8mm),
      text(fill: colour, rich(item.statement)),
    )
  }
  block(above: 0.9em)[#text(fill: muted)[#words.rule:] #rich(it.rule)]
})

#let show-block(it) = {
  if it.kind == "paragraph" { par(rich(it.text)) }
  if it.kind == "facts" { facts(it.rows) }
  if it.kind == "list" { list(..it.items.map(rich)) }
  if it.kind == "table" { block(above: 1.2em, below: 1.2em, data-table(it)) }
  if it.kind == "chart" { chart(it) }
  if it.kind == "shares" { shares(it) }
  if it.kind == "verdicts" { verdicts(it) }
}

// A paragraph that opens a section stays with what it introduces.
#let contents(it) = for (index, each) in it.blocks.enumerate() {
  let introduces = index == 0 and each.kind == "paragraph" and it.blocks.len() > 1
  if introduces { block(sticky: true, show-block(each)) } else { show-block(each) }
}

#let section(it, level: 1) = {
  heading(level: level, rich(it.title))
  contents(it)
}

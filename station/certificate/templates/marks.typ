// Calibration marks to cut out: all the same, each with the name of its part beside it.
#import "/blocks.typ": *
#show: house-style
#set page(margin: 20mm)

#let laboratory = data.laboratory
#let issuer = if laboratory.accreditation_number != "" { laboratory.accreditation_number } else { laboratory.name }
#let lines = (strong(data.number), issuer, data.month) + data.stamps.map(stamp => text(fill: alarm, stamp))

#let fitted(line) = context {
  let size = 8pt * calc.min(1, 27mm / measure(text(size: 8pt, line)).width)
  text(size: size, line)
}
#let mark = table(columns: 30mm, stroke: 0.5pt, align: center + horizon, inset: (x: 1mm, y: 1.4mm), ..lines.map(fitted))

= #words.marks · #data.title #data.number
#v(3mm)
#grid(
  columns: (auto, 1fr, auto, 1fr),
  column-gutter: 4mm,
  row-gutter: 8mm,
  align: horizon,
  ..data.marks.map(name => (block(breakable: false, mark), text(size: 9pt, fill: muted, name))).flatten(),
)

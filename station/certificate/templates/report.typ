// A report that is no certificate.
#import "/blocks.typ": *
#show: house-style

#set page(
  margin: (left: 23mm, right: 19mm, y: 23mm),
  footer: text(size: 9pt, fill: muted)[#data.software #h(1fr) #page-number],
)

#block(below: 1em, text(size: 20pt, weight: "bold", fill: ink, data.title))
#rich(data.method)
#if data.summary != () {
  block(width: 100%, fill: tint, inset: 3.5mm, for line in data.summary { par(spacing: 0.65em, rich(line)) })
}
#for each in data.sections { section(each) }

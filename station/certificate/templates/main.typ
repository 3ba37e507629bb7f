// What no template may leave out: the document's metadata, its attachments and its stamps.
#import "/blocks.typ": data

#let (year, month, day) = data.date
#set document(
  title: (data.title, data.at("number", default: none)).filter(it => it != none).join(" "),
  author: if "laboratory" in data { data.laboratory.name } else { () },
  date: datetime(year: year, month: month, day: day),
)
// Without ligatures and hyphenation, what is copied out of the PDF is what was written.
#set text(lang: data.language, ligatures: false, hyphenate: false)
// In Libertinus the thin space is too thin to group digits, and exponents and primes are too small to read safely.
#let clearer = (name: "DejaVu Sans", covers: regex("[\u{202f}′⁻⁰¹²³⁴⁵⁶⁷⁸⁹]"))
#set text(font: (clearer, "Libertinus Serif", "DejaVu Sans"), top-edge: 0.66em)
#set smartquote(enabled: false)

#set page(paper: "a4", foreground: if data.stamps != () {
  let size = if data.stamps.any(stamp => stamp.len() > 12) { 44pt } else { 76pt }
  set text(font: "DejaVu Sans", weight: "bold", size: size, fill: rgb(163, 32, 32, 9%))
  rotate(-50deg, box(width: 300mm, align(center, stack(spacing: 0.5em, ..data.stamps))))
})

#for file in data.attachments {
  pdf.attach(file.name, relationship: file.relationship, mime-type: file.mime_type, description: file.description)
}

#include "/template.typ"

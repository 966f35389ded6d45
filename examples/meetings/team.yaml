# Four people in three zones, in the week in which Europe's clocks go forward.
window: {from: 2027-03-25, to: 2027-03-30}
slot: 30m
people:
  ann: {calendar: ann.ics, zone: Europe/London, hours: ["09:00-12:30", "13:30-17:30"], address: "127.0.0.1:7101"}
  bob: {calendar: bob.ics, zone: America/New_York, hours: "08:30-17:00", address: "127.0.0.1:7102"}
  chloé: {calendar: chloe.ics, zone: Europe/Paris, hours: "09:00-18:00", prefers: "09:00-16:00", address: "127.0.0.1:7103"}
  dev: {zone: Europe/London, days: [mon, tue, thu], address: "127.0.0.1:7104"}
rooms:
  attic: {place: office, seats: 3}
  bench: {place: lab}
travel:
  - [office, lab, 30m]
meetings:
  kickoff: {length: 1h, with: [ann, bob, chloé, dev]}
  design: {title: Design workshop, length: 2h, with: [ann, dev], room: attic, after: kickoff}
  trial: {title: Antenna trial, length: 90m, with: [dev, ann], room: bench, after: design}
  budget: {length: 1h, with: [chloé, ann], prefers: "09:00-12:00"}
  review: {length: 1h, with: [ann, bob, chloé], after: [trial, budget]}

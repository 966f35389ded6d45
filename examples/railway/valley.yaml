# A made-up valley line: hourly stopping trains each way, an express, and a goods train that is there already.
reception: 1m
expedition: 1m
stations:
  - {name: Harbour, km: 0}
  - {name: Millbrook, km: 6, run: 6m, stop: 1m, double: true}
  - {name: Fern Halt, km: 11, run: 5m, tracks: 1}
  - {name: Alder Cross, km: 17, run: 6m, stop: 2m, tracks: 3}
  - {name: Quarry Loop, km: 24, run: 8m, closed: "05:00-07:30"}
  - {name: Tarn Halt, km: 28, run: 4m, tracks: 1}
  - {name: Stonegate, km: 35, run: 7m, stop: 1m}
  - {name: Highfell, km: 44, run: 9m}
services:
  down: {from: Harbour, to: Highfell, trains: 4, frequency: 1h, tolerance: 3m, departs: "06:00-06:20"}
  up: {from: Highfell, to: Harbour, trains: 4, frequency: 1h, departs: "06:10-06:40"}
  express: {from: Harbour, to: Highfell, pace: 0.7, stops: {Millbrook: 0m, Stonegate: 0m}, departs: "07:15-07:35"}
existing:
  goods: {Stonegate: "08:05", Tarn Halt: "08:15", Quarry Loop: ["08:21", "08:50"], Alder Cross: "09:02"}

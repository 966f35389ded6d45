# Three people fix a review and a planning meeting. Each owns a copy of the meetings that they attend.
agents:
  ann:
    variables:
      ann_review: 9..16
      room: [attic, cellar]
  bob:
    variables:
      bob_review: [10, 11, 15]
      bob_planning: 9..16
  eve:
    variables:
      eve_planning: [9, 10, 13]
constraints:
  - ann_review == bob_review
  - bob_planning == eve_planning
  - {name: review first, rule: bob_review + 2 <= bob_planning}
  - {name: lunch, rule: bob_review != 11}
  - ann_review >= 12 or room == "cellar"

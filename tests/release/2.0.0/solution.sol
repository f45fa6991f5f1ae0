?SNDlib native format; type: solution; version: 1.0
# cost 405

LINK-CONFIGURATIONS (
  AB ( 10 2 )
  AC ( 10 1 )
  BC ( 10 2 )
)

ROUTINGS NOS (
  D1 (
    10 ( AB BC )
    4 ( AC )
  )
)

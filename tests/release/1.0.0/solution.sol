?SNDlib native format; type: solution; version: 1.0
# cost 127

LINK-CONFIGURATIONS (
  AB ( 2 1 10 1 )
  AC ( )
  BC ( )
  AD ( )
  DC ( )
)

ROUTINGS NOS (
  D1 (
    2 ( AB )
  )
)

*SENSE:Maximize
NAME          tables
ROWS
 N  OBJ
 L  labour
 L  wood
 L  _C1
COLUMNS
    MARK      'MARKER'                 'INTORG'
    b         _C1       -2.500000000000e+00
    b         OBJ       -2.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    w         _C1        1.000000000000e+00
    w         OBJ        1.000000000000e+00
    MARK      'MARKER'                 'INTORG'
    x         labour     1.000000000000e+00
    x         wood       9.000000000000e+00
    x         OBJ        8.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    y         labour     1.000000000000e+00
    y         wood       5.000000000000e+00
    y         OBJ        5.000000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       labour     6.000000000000e+00
    RHS       wood       4.500000000000e+01
    RHS       _C1        0.000000000000e+00
BOUNDS
 BV BND       b       
 LO BND       x          0.000000000000e+00
 LO BND       y          0.000000000000e+00
ENDATA

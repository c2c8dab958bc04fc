engine_sources += files('cycle.c', 'eigen.c', 'measure-functions.c', 'measure-table.c', 'measures.c', 'origin.c',
                        'rest.c', 'shape.c', 'zero.c')

$schema: https://json-schema.org/draft/2020-12/schema
title: Settings of the noisy-consensus workflow
# Each description completes the sentence "KEY must be ...", which is the error message.
type: object
additionalProperties: false
properties:
  activation:
    description: a number in (0, 1], and not below 1e-12
    type: number
    minimum: 1.0e-12
    maximum: 1
    default: 0.9
  gain:
    description: a number in (0, 1), and not below 1e-12
    type: number
    minimum: 1.0e-12
    exclusiveMaximum: 1
    default: 0.8
  noise_variance:
    description: a number from 1e-100 to 1e100
    type: number
    minimum: 1.0e-100
    maximum: 1.0e+100
    default: 1.0
  seed:
    description: a whole number of at least 0
    type: integer
    minimum: 0
    default: 0
  max_nodes:
    description: a whole number from 3 to 500
    type: integer
    minimum: 3
    maximum: 500
    default: 100
  activation_sweep:
    description: a list of different numbers in (0, 1], such as [0.1, 0.5, 0.9]
    type: array
    items: {type: number, minimum: 1.0e-12, maximum: 1}
    minItems: 1
    uniqueItems: true
    default: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
  edge_probability:
    description: a number in (0, 1]
    type: number
    exclusiveMinimum: 0
    maximum: 1
    default: 0.8
  grid_max_side:
    description: a whole number from 3 to 250
    type: integer
    minimum: 3
    maximum: 250
    default: 100
  grid_exact_nodes:
    description: a whole number from 0 to 10000
    type: integer
    minimum: 0
    maximum: 10000
    default: 512
  scaling_max_nodes:
    description: a whole number from 27 to 5000
    type: integer
    minimum: 27
    maximum: 5000
    default: 2000
  estimate_max_nodes:
    description: a whole number from 27 to 1000000
    type: integer
    minimum: 27
    maximum: 1000000
    default: 10000
  networks:
    description: a list of files, each given by its path or as a mapping with the key path
    type: array
    # The other keys of a mapping are `name` and the options of `index`: see pipeline/own_networks.py.
    items: &file
      type: [string, object]
      required: [path]
      properties:
        path: {type: string}
        name: {type: string}
    default: []
  replays:
    description: a list of logs, each a mapping with the keys path and tick
    type: array
    # The other keys are `name` and the options of `replay`: see pipeline/own_logs.py.
    items: *file
    default: []

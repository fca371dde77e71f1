format: jb-book
root: notebooks/index
parts:
  - caption: Start here
    chapters:
      - file: book/get_started
      - file: notebooks/ext_explorer
      - file: notebooks/your_study
  - caption: The paper, step by step
    chapters:
      - file: notebooks/sec2_system_model
      - file: notebooks/sec3a_rate_bounds
      - file: notebooks/sec3b_estimation
      - file: notebooks/sec4a_power_model
      - file: notebooks/sec4b_problem
      - file: notebooks/sec5a_algorithm1
      - file: notebooks/sec5b_algorithm2
  - caption: The figures
    chapters:
      - file: notebooks/fig01_frame
      - file: notebooks/fig02_one_run
      - file: notebooks/fig03_exhaustive
      - file: notebooks/fig04_iterations
      - file: notebooks/fig05_evaluations
      - file: notebooks/fig06_snr
      - file: notebooks/fig09_rf_chains
      - file: notebooks/fig12_bjornson
      - file: notebooks/four_pairs
  - caption: Findings
    chapters:
      - file: notebooks/report
        title: The report
      - file: notebooks/verdicts
      - file: notebooks/readings
      - file: notebooks/structure
  - caption: Beyond the paper
    chapters:
      - file: notebooks/ext_fairness
      - file: notebooks/ext_knobs
      - file: notebooks/ext_channels
      - file: notebooks/ext_watts
      - file: notebooks/ext_neighbours
  - caption: Teaching
    chapters:
      - file: book/class_plan
      - file: book/homework
      - file: book/marking
  - caption: Reference
    chapters:
      - file: book/rerunning
      - file: book/sweeps
      - file: book/files
      - file: book/notation
      - file: book/performance
      - file: book/code_map
      - file: book/api
      - file: book/bibliography

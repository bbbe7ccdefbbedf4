format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: notebooks/model
      - file: notebooks/figure-1-map
      - file: notebooks/tools
      - file: book/close-start
  - caption: Optimal policies
    chapters:
      - file: notebooks/proposition-ec1-concavity
      - file: notebooks/theorem-01-two-threats
      - file: notebooks/example-1-skip-the-hardest
      - file: book/close-optimal
  - caption: Fair allocation
    chapters:
      - file: notebooks/theorem-02-fair-is-optimal
      - file: notebooks/example-2-unfair-before-a-deadline
      - file: notebooks/example-3-unfair-without-a-deadline
      - file: notebooks/theorem-03-fair-defusing-time
      - file: notebooks/theorem-04-growth-rate
      - file: notebooks/theorem-05-additive-gap
      - file: notebooks/theorem-06-fair-survival
      - file: notebooks/theorem-07-fair-effective
      - file: book/close-fair
  - caption: Greedy policies
    chapters:
      - file: notebooks/lemma-1-steepest-ascent
      - file: notebooks/remark-2-no-constant-factor
      - file: notebooks/theorem-08-sl-beats-fair
      - file: notebooks/theorem-09-ea-guarantee
      - file: notebooks/theorem-10-ea-beats-fair
      - file: notebooks/example-4-fair-beats-greedy
      - file: book/close-greedy
  - caption: Experiments
    chapters:
      - file: notebooks/figure-2-optimality-gaps
      - file: notebooks/figure-ec1-average-values
      - file: notebooks/figure-3-heterogeneity
      - file: notebooks/figure-ec2-two-salvo-values
      - file: notebooks/figure-4-large-scale
      - file: notebooks/table-ec2-win-rates
      - file: notebooks/table-ec1-greedy-against-fluid
      - file: book/close-experiments
  - caption: Distinct deadlines
    chapters:
      - file: notebooks/proposition-ec2-two-deadlines
      - file: notebooks/proposition-ec3-three-deadlines
      - file: notebooks/algorithm-3-distinct-deadlines
      - file: book/close-deadlines
  - caption: Beyond the paper
    chapters:
      - file: notebooks/beyond-1-exact-gaps
      - file: notebooks/beyond-2-longer-deadlines
      - file: notebooks/foresight-a-rule-with-a-clock
      - file: notebooks/beyond-3-certified-gaps
      - file: notebooks/beyond-4-your-own-policy
      - file: book/close-beyond
      - file: book/reading
  - caption: Practice
    chapters:
      - file: book/practice
  - caption: The verdicts
    chapters:
      - file: book/differences
      - file: book/scoreboard
  - caption: Guides and reference
    chapters:
      - file: book/glossary
      - file: book/notation
      - file: book/working
      - file: book/running
      - file: book/instructors
      - file: book/exams
      - file: book/performance
      - file: book/api
      - file: book/contributing
      - file: book/bibliography
      - file: book/colophon

format: jb-book
root: index
parts:
  - caption: Your own counts
    chapters:
      - file: calculator
  - caption: Before you start
    chapters:
      - file: chapters/00-primer
  - caption: One table
    numbered: true
    chapters:
      - file: chapters/01-two-by-two
      - file: chapters/02-odds-ratio
      - file: chapters/03-bayes
      - file: chapters/04-delta-method
      - file: chapters/05-effect
      - file: chapters/06-exact
  - caption: Who is in the table
    numbered: true
    chapters:
      - file: chapters/07-berkson
      - file: chapters/08-matched-pairs
  - caption: Many tables
    numbered: true
    chapters:
      - file: chapters/09-pooling
      - file: chapters/10-collapsibility
      - file: chapters/11-confounding
      - file: chapters/12-your-data
  - caption: Beyond four counts
    numbered: true
    chapters:
      - file: chapters/13-rates
      - file: chapters/14-standardization
      - file: chapters/15-dose
      - file: chapters/16-interaction
  - caption: Can you believe it?
    numbered: true
    chapters:
      - file: chapters/17-diagrams
      - file: chapters/18-measurement
      - file: chapters/19-bias
      - file: chapters/20-planning
  - caption: Tables all the way
    numbered: true
    chapters:
      - file: chapters/21-trials
      - file: chapters/22-survival
      - file: chapters/23-models
      - file: chapters/24-meta-analysis
  - caption: Appendices
    chapters:
      - file: appendices/reproduction
      - file: appendices/glossary
      - file: appendices/api
      - file: appendices/bibliography
      - file: docs/data
      - file: docs/reports
      - file: docs/instructors

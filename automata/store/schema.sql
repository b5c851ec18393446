-- Every id counts from 0. A table that lists the parts of something has the
-- whole as its second column, and the part's position in it as its third.
-- A line of 0 means that there is no place in the source. A file is
-- empty for the source itself, and otherwise relative to its folder.

CREATE TABLE system (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL,
  automaton_edges INTEGER -- NULL unless the system was compiled from a process
);
CREATE TABLE seal (sha256 TEXT NOT NULL);

CREATE TABLE agents (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE variables (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, agent INTEGER NOT NULL REFERENCES agents,
  role TEXT NOT NULL, kind TEXT NOT NULL,
  min INTEGER NOT NULL, max INTEGER NOT NULL, initial INTEGER NOT NULL
);
CREATE TABLE value_names (
  id INTEGER PRIMARY KEY, variable INTEGER NOT NULL REFERENCES variables, value INTEGER NOT NULL,
  name TEXT NOT NULL
);
CREATE INDEX value_names_by_value ON value_names (variable, value);

CREATE TABLE expressions (
  id INTEGER PRIMARY KEY, operator TEXT NOT NULL,
  value INTEGER NOT NULL -- of a constant, or the id of a variable
);
CREATE TABLE operands (
  id INTEGER PRIMARY KEY, expression INTEGER NOT NULL REFERENCES expressions, position INTEGER NOT NULL,
  operand INTEGER NOT NULL REFERENCES expressions -- always an earlier one
);

CREATE TABLE assumptions (
  id INTEGER PRIMARY KEY, line INTEGER NOT NULL, col INTEGER NOT NULL, message TEXT NOT NULL, file TEXT NOT NULL
);
CREATE TABLE transitions (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, actor INTEGER NOT NULL REFERENCES agents,
  line INTEGER NOT NULL, col INTEGER NOT NULL, text TEXT NOT NULL, file TEXT NOT NULL
);
CREATE TABLE guards (
  id INTEGER PRIMARY KEY, transition INTEGER NOT NULL REFERENCES transitions, position INTEGER NOT NULL,
  agent INTEGER NOT NULL REFERENCES agents, -- whose variables the condition reads
  condition INTEGER NOT NULL REFERENCES expressions
);
CREATE TABLE assignments (
  id INTEGER PRIMARY KEY, transition INTEGER NOT NULL REFERENCES transitions, position INTEGER NOT NULL,
  variable INTEGER NOT NULL REFERENCES variables, value INTEGER NOT NULL REFERENCES expressions
);
CREATE TABLE approximations (
  id INTEGER PRIMARY KEY, transition INTEGER NOT NULL REFERENCES transitions, position INTEGER NOT NULL,
  assumption INTEGER NOT NULL REFERENCES assumptions
);

CREATE TABLE atoms (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, condition INTEGER NOT NULL REFERENCES expressions
);
CREATE TABLE properties (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, formula TEXT NOT NULL, expect TEXT NOT NULL, text TEXT NOT NULL
);
CREATE TABLE findings (
  id INTEGER PRIMARY KEY, file TEXT NOT NULL, -- empty for the source itself
  line INTEGER NOT NULL, col INTEGER NOT NULL,
  severity TEXT NOT NULL, rule TEXT NOT NULL, message TEXT NOT NULL
);

-- The tables below are empty unless the system was compiled from a process.

CREATE TABLE settings (id INTEGER PRIMARY KEY, name TEXT NOT NULL, value TEXT NOT NULL);
CREATE TABLE activities (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, type TEXT NOT NULL, parent INTEGER REFERENCES activities,
  line INTEGER NOT NULL, col INTEGER NOT NULL, part TEXT NOT NULL, file TEXT NOT NULL
);
CREATE TABLE locations (
  id INTEGER PRIMARY KEY, channel INTEGER NOT NULL REFERENCES variables, value INTEGER NOT NULL,
  activity INTEGER REFERENCES activities, final INTEGER NOT NULL, next_line INTEGER NOT NULL, next_col INTEGER NOT NULL,
  next_file TEXT NOT NULL, held INTEGER NOT NULL
);
CREATE TABLE messages (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, sender INTEGER NOT NULL REFERENCES agents,
  sent INTEGER NOT NULL REFERENCES expressions, followed INTEGER NOT NULL
);
CREATE TABLE message_aliases (
  id INTEGER PRIMARY KEY, message INTEGER NOT NULL REFERENCES messages, position INTEGER NOT NULL,
  name TEXT NOT NULL
);
CREATE TABLE buffers (
  id INTEGER PRIMARY KEY,
  one_end INTEGER NOT NULL REFERENCES variables, other_end INTEGER NOT NULL REFERENCES variables
);
CREATE TABLE clauses (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL,
  debtor INTEGER NOT NULL REFERENCES agents, creditor INTEGER NOT NULL REFERENCES agents,
  line INTEGER NOT NULL, col INTEGER NOT NULL, by_process INTEGER NOT NULL, to_process INTEGER NOT NULL,
  condition INTEGER NOT NULL REFERENCES expressions, recovery INTEGER REFERENCES expressions,
  instances INTEGER NOT NULL
);
CREATE TABLE behaviours (
  id INTEGER PRIMARY KEY, clause INTEGER NOT NULL REFERENCES clauses, position INTEGER NOT NULL,
  message TEXT NOT NULL, content TEXT NOT NULL, desired INTEGER NOT NULL,
  sent INTEGER NOT NULL REFERENCES expressions
);
CREATE TABLE probes (
  id INTEGER PRIMARY KEY, xpath TEXT NOT NULL, condition INTEGER NOT NULL REFERENCES expressions
);
CREATE TABLE unchecked_rules (id INTEGER PRIMARY KEY, rule TEXT NOT NULL);
CREATE TABLE acceptances (
  id INTEGER PRIMARY KEY, rule TEXT NOT NULL, reason TEXT NOT NULL,
  process TEXT NOT NULL, from_line INTEGER NOT NULL, from_col INTEGER NOT NULL, to_line INTEGER NOT NULL, to_col INTEGER NOT NULL,
  file TEXT NOT NULL, line INTEGER NOT NULL, col INTEGER NOT NULL -- where it is written
);
CREATE TABLE steps (
  id INTEGER PRIMARY KEY REFERENCES transitions,
  source INTEGER NOT NULL REFERENCES locations, target INTEGER NOT NULL REFERENCES locations,
  activity INTEGER REFERENCES activities, sender INTEGER REFERENCES agents, receiver INTEGER REFERENCES agents,
  takes TEXT NOT NULL, sends TEXT NOT NULL
);
CREATE TABLE step_writes (
  id INTEGER PRIMARY KEY, step INTEGER NOT NULL REFERENCES steps, position INTEGER NOT NULL,
  variable INTEGER NOT NULL REFERENCES variables, name TEXT NOT NULL,
  least INTEGER NOT NULL, lo INTEGER NOT NULL, hi INTEGER NOT NULL -- of a counter
);
CREATE TABLE events (
  id INTEGER PRIMARY KEY, step INTEGER NOT NULL REFERENCES steps, position INTEGER NOT NULL,
  kind TEXT NOT NULL, line INTEGER NOT NULL, col INTEGER NOT NULL,
  clause INTEGER REFERENCES clauses, behaviour INTEGER, -- its position in the clause
  party INTEGER REFERENCES agents, instance INTEGER NOT NULL, file TEXT NOT NULL
);
CREATE TABLE hazards (
  id INTEGER PRIMARY KEY, step INTEGER NOT NULL REFERENCES steps, position INTEGER NOT NULL,
  line INTEGER NOT NULL, col INTEGER NOT NULL, severity TEXT NOT NULL, rule TEXT NOT NULL, message TEXT NOT NULL,
  condition INTEGER NOT NULL REFERENCES expressions, cause INTEGER NOT NULL, file TEXT NOT NULL
);
CREATE TABLE event_reads (
  id INTEGER PRIMARY KEY, event INTEGER NOT NULL REFERENCES events, position INTEGER NOT NULL,
  place TEXT NOT NULL
);
CREATE TABLE event_writes (
  id INTEGER PRIMARY KEY, event INTEGER NOT NULL REFERENCES events, position INTEGER NOT NULL,
  place TEXT NOT NULL
);

-- Version 2 adds the tables below. Durations are in nanoseconds.

CREATE TABLE timings (
  id INTEGER PRIMARY KEY, step INTEGER NOT NULL REFERENCES steps, position INTEGER NOT NULL,
  pace TEXT NOT NULL, -- a step with no row takes no time
  timer INTEGER NOT NULL, least INTEGER NOT NULL, most INTEGER NOT NULL, -- timer is 0 if the length is not known
  overlap INTEGER NOT NULL -- in a handler that takes time: 1 an onEvent, 2 a repeating alarm, 3 its firing again
);
CREATE TABLE clause_comments (
  id INTEGER PRIMARY KEY, clause INTEGER NOT NULL REFERENCES clauses, position INTEGER NOT NULL,
  comment TEXT NOT NULL
);
CREATE TABLE behaviour_wordings (
  id INTEGER PRIMARY KEY, behaviour INTEGER NOT NULL REFERENCES behaviours, position INTEGER NOT NULL,
  operation TEXT NOT NULL, condition TEXT NOT NULL -- which of the operation's messages it is, or empty
);
CREATE TABLE step_wordings (
  id INTEGER PRIMARY KEY, step INTEGER NOT NULL REFERENCES steps, position INTEGER NOT NULL,
  operation TEXT NOT NULL, condition TEXT NOT NULL -- of the message that the step takes
);
CREATE TABLE contract_events (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, happens INTEGER NOT NULL REFERENCES expressions, only_logged INTEGER NOT NULL
);
CREATE TABLE terms (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, file TEXT NOT NULL, line INTEGER NOT NULL, col INTEGER NOT NULL,
  sentence TEXT NOT NULL, comment TEXT NOT NULL, kind TEXT NOT NULL, most INTEGER NOT NULL,
  field TEXT NOT NULL, from_field TEXT NOT NULL, debtor TEXT NOT NULL, creditor TEXT NOT NULL,
  within INTEGER NOT NULL, else_within INTEGER NOT NULL -- within is -1 if there is no deadline
);
CREATE TABLE term_events (
  id INTEGER PRIMARY KEY,
  term_set INTEGER NOT NULL, -- 4 * term, plus 0 for its events, 1 for "after", 2 for "unless" and 3 for "else"
  position INTEGER NOT NULL, event INTEGER NOT NULL REFERENCES contract_events
);
CREATE TABLE awaited_events (
  id INTEGER PRIMARY KEY, step INTEGER NOT NULL REFERENCES steps, position INTEGER NOT NULL,
  event INTEGER NOT NULL REFERENCES contract_events
);
CREATE TABLE fields (
  id INTEGER PRIMARY KEY, step INTEGER NOT NULL REFERENCES steps, position INTEGER NOT NULL,
  event INTEGER NOT NULL REFERENCES contract_events, name TEXT NOT NULL, path TEXT NOT NULL
);
CREATE TABLE transfers (
  id INTEGER PRIMARY KEY, step INTEGER NOT NULL REFERENCES steps, position INTEGER NOT NULL,
  kind TEXT NOT NULL, target TEXT NOT NULL, inside INTEGER NOT NULL
);
CREATE TABLE transfer_sources (
  id INTEGER PRIMARY KEY, transfer INTEGER NOT NULL REFERENCES transfers, position INTEGER NOT NULL,
  path TEXT NOT NULL
);

-- The source map, from which a report finds the cause of a finding. Elements are in preorder.
CREATE TABLE elements (
  id INTEGER PRIMARY KEY, kind TEXT NOT NULL, tag TEXT NOT NULL, parent INTEGER REFERENCES elements,
  activity INTEGER REFERENCES activities, composed TEXT NOT NULL, line INTEGER NOT NULL, col INTEGER NOT NULL,
  name TEXT NOT NULL, text TEXT NOT NULL, text_line INTEGER NOT NULL, text_col INTEGER NOT NULL, linked INTEGER NOT NULL,
  partner_link TEXT NOT NULL, operation TEXT NOT NULL, exchange TEXT NOT NULL
);
CREATE TABLE statements (
  id INTEGER PRIMARY KEY, element INTEGER NOT NULL REFERENCES elements, outcome TEXT NOT NULL, fault TEXT NOT NULL
);
CREATE TABLE step_statements (
  id INTEGER PRIMARY KEY REFERENCES steps, statement INTEGER NOT NULL REFERENCES statements
);
CREATE TABLE statement_reads (
  id INTEGER PRIMARY KEY, statement INTEGER NOT NULL REFERENCES statements, position INTEGER NOT NULL,
  path TEXT NOT NULL
);
CREATE TABLE statement_events (
  id INTEGER PRIMARY KEY, statement INTEGER NOT NULL REFERENCES statements, position INTEGER NOT NULL,
  event INTEGER NOT NULL REFERENCES contract_events
);
CREATE TABLE statement_writes (
  id INTEGER PRIMARY KEY, statement INTEGER NOT NULL REFERENCES statements, position INTEGER NOT NULL,
  element INTEGER NOT NULL REFERENCES elements, kind TEXT NOT NULL, target TEXT NOT NULL, inside INTEGER NOT NULL
);
CREATE TABLE statement_write_sources (
  id INTEGER PRIMARY KEY, statement_write INTEGER NOT NULL REFERENCES statement_writes, position INTEGER NOT NULL,
  path TEXT NOT NULL
);

-- One row for each variable that a step writes. The effected service is the one
-- that owns the variable. A computed value is NULL.
CREATE VIEW States_table AS
SELECT
  step.target AS StateID,
  coalesce(state.name, location.value) AS StateName,
  step.source AS SourceStateID,
  transition.name AS ActionName,
  sender.name AS EffectingService,
  coalesce(owner.name, receiver.name) AS EffectedService,
  variable.name AS VariableName,
  CASE
    WHEN value.operator <> 'constant' THEN NULL
    WHEN variable.kind = 'boolean' THEN iif(value.value, 'true', 'false')
    ELSE coalesce(value_name.name, value.value)
  END AS VariableValue,
  activity.type AS ActivityType
FROM steps AS step
JOIN transitions AS transition ON transition.id = step.id
JOIN locations AS location ON location.id = step.target
LEFT JOIN value_names AS state ON (state.variable, state.value) = (location.channel, location.value)
LEFT JOIN agents AS sender ON sender.id = step.sender
LEFT JOIN agents AS receiver ON receiver.id = step.receiver
LEFT JOIN activities AS activity ON activity.id = step.activity
LEFT JOIN assignments AS assignment ON assignment.transition = step.id
LEFT JOIN variables AS variable ON variable.id = assignment.variable
LEFT JOIN agents AS owner ON owner.id = variable.agent
LEFT JOIN expressions AS value ON value.id = assignment.value
LEFT JOIN value_names AS value_name ON (value_name.variable, value_name.value) = (variable.id, value.value)
ORDER BY step.id, assignment.id;

-- The cards that a bank has called lost, stolen or fraudulent. One can be shared by an
-- owner and their organizations, so this is a global look-up.
CREATE TABLE tariffa_barred_cards (
    card {{id}} NOT NULL PRIMARY KEY -- the processor's name and its ID of the card
) {{clustered}};

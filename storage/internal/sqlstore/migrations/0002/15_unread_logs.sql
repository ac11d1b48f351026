-- From when the log of the account's own subaccount has yet to be read, after a failure.
ALTER TABLE tariffa_message_settings ADD COLUMN unread_since {{time}};
CREATE INDEX tariffa_message_settings_unread ON tariffa_message_settings (account) WHERE unread_since IS NOT NULL;

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

// solhint-disable gas-small-strings, quotes

/// @title The schema of a chat message
/// @dev Its name and fields are Clawntenna's, so that both clients agree on what a message holds.
library DefaultSchema {
    uint256 internal constant ID = 1;
    string internal constant NAME = "clawntenna-message-v1";
    string internal constant DESCRIPTION = "Text, with replies and mentions";
    string internal constant BODY =
        '{"$schema":"clawntenna-message-v1","type":"object","fields":{'
        '"text":{"type":"string","required":true,"description":"What the sender wrote"},'
        '"replyTo":{"type":"string","description":"Transaction hash of the message that this answers"},'
        '"replyText":{"type":"string","description":"How that message begins"},'
        '"replyAuthor":{"type":"string","description":"Who sent that message"},'
        '"mentions":{"type":"string[]","description":"Addresses to notify"}}}';
}

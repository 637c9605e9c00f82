// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @dev Stands for the chain's own coin wherever a token address is expected.
address constant NATIVE_COIN = address(0);

// Access levels of a topic.
uint8 constant ACCESS_PUBLIC = 0;
uint8 constant ACCESS_LIMITED = 1;
uint8 constant ACCESS_PRIVATE = 2;

// Role bits of an application's member.
uint8 constant ROLE_MEMBER = 1;
uint8 constant ROLE_SUPPORT_MANAGER = 2;
uint8 constant ROLE_TOPIC_MANAGER = 4;
uint8 constant ROLE_ADMIN = 8;
uint8 constant ROLE_OWNER_DELEGATE = 16;

// Permissions on a topic. They are levels, not bits.
uint8 constant PERMISSION_NONE = 0;
uint8 constant PERMISSION_READ = 1;
uint8 constant PERMISSION_WRITE = 2;
uint8 constant PERMISSION_READ_WRITE = 3;
uint8 constant PERMISSION_ADMIN = 4;

/// @dev The most grants or deposits that one call handles.
uint256 constant MAX_BATCH_SIZE = 50;

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

// Import this file into a Hardhat project to compile every contract that the Ignition modules deploy.

// solhint-disable no-unused-import
import {Anchor} from "./anchoring/Anchor.sol";
import {AppChainAnchor} from "./anchoring/AppChainAnchor.sol";
import {Gateway} from "./crosschain/Gateway.sol";
import {IdentityRegistry} from "./identity/IdentityRegistry.sol";
import {IdentitySelector} from "./identity/IdentitySelector.sol";
import {AntennaRegistry} from "./messaging/AntennaRegistry.sol";
import {MessageEscrow} from "./messaging/MessageEscrow.sol";
import {SchemaRegistry} from "./messaging/SchemaRegistry.sol";
import {TopicKeyManager} from "./messaging/TopicKeyManager.sol";

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

/// @title Stands on the appchain for an asset that a Gateway holds
/// @dev Its name and symbol are the asset's own claim. Only the Mailbox's `assetOf` tells what it is.
contract BridgedToken is ERC20 {
    address private immutable MAILBOX = msg.sender;
    uint8 private immutable DECIMALS;

    error NotMailbox(address caller);

    modifier onlyMailbox() {
        if (msg.sender != MAILBOX) revert NotMailbox(msg.sender);
        _;
    }

    constructor(string memory assetName, string memory assetSymbol, uint8 assetDecimals) ERC20(assetName, assetSymbol) {
        DECIMALS = assetDecimals;
    }

    function mint(address to, uint256 amount) external onlyMailbox {
        _mint(to, amount);
    }

    function burn(address from, uint256 amount) external onlyMailbox {
        _burn(from, amount);
    }

    function decimals() public view override returns (uint8) {
        return DECIMALS;
    }
}

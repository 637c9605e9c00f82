// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IEndpoint, Message} from "./IEndpoint.sol";

/// @title The outer end of an appchain's bridge: it holds the deposits, and pays out against the anchors
/// @dev Funds here trust the sequencer, and the owner to revoke a false anchor in time.
/// @dev Solvency needs a token whose balances never shrink on their own.
interface IGateway is IEndpoint {
    /// @dev `eth_getProof` of the Mailbox's slot at the message's id, taken at an anchor's last block.
    struct MessageProof {
        uint64 blockNumber;
        bytes[] accountProof;
        bytes[] storageProof;
    }

    event MessageExecuted(bytes32 indexed id);
    event Backed(address indexed backer, uint256 amount);

    error AlreadyExecuted(bytes32 id);
    error InvalidProof();
    error ExceedsLocked(address token, uint256 amount, uint256 locked);

    /// @notice Sends a token, or with the zero address the coin, to `recipient` on the appchain.
    /// @dev What counts is what arrives, which is less than `amount` if the token takes a fee.
    function deposit(address token, uint256 amount, address recipient) external payable returns (bytes32 id);

    /// @notice Has the appchain's executor call `recipient`.
    function post(address recipient, bytes calldata data, uint32 gasLimit) external returns (bytes32 id);

    /// @notice Locks coins, for good, against those that the appchain's genesis gave out.
    function back() external payable;

    /// @notice Carries out a message from the appchain, once. Anyone may, in any order.
    /// @dev A payout that fails becomes the recipient's credit. A call that fails reverts, and can be tried again.
    function execute(Message calldata message, MessageProof calldata proof) external;

    /// @notice Stops payouts and calls, and new deposits with them.
    function pause() external;

    function unpause() external;
}

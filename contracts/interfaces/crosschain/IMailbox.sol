// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IEndpoint, Message} from "./IEndpoint.sol";

/// @title The appchain's end of its bridges
/// @dev It exists from genesis, with the reserve that deposited coins are paid from. The relayer is the sequencer's
/// account, and is trusted to deliver only what a Gateway took in.
interface IMailbox is IEndpoint {
    /// @dev `Refused` is for what the node's allow-list kept from running.
    enum Delivery {
        None,
        Delivered,
        Failed,
        Refused,
        Refunded
    }

    event RelayerChanged(address indexed relayer);
    event RouteOpened(uint256 indexed chainId, address gateway, bool isWritable);
    event Realigned(uint256 indexed chainId, uint64 count, bytes32 lastId);
    event TokenBridged(uint256 indexed chainId, address indexed remoteToken, address indexed token);
    event MessageDelivered(bytes32 indexed id);
    event DeliveryFailed(bytes32 indexed id, Message message);
    event DepositReturned(bytes32 indexed id, bytes32 withdrawalId);

    error NotRelayer(address caller);
    error NotMailbox(address caller);
    error GatewayFixed(uint256 chainId, address gateway);
    error ChainNotWritable(uint256 chainId);
    error NotBridged(address token);
    error MessageOutOfOrder(uint64 expectedNonce);
    error NotRetryable(bytes32 id, Delivery status);
    error NotRefundable(bytes32 id);

    /// @notice Sends a bridged token back to the chain that it came from, or with the zero address the coin.
    function withdraw(address token, uint256 amount, address recipient) external payable returns (bytes32 id);

    /// @notice Has the executor of another chain's Gateway call `recipient`.
    function post(
        uint256 chainId,
        address recipient,
        bytes calldata data,
        uint32 gasLimit
    ) external returns (bytes32 id);

    /// @notice Tries a failed delivery again, with all the gas of this call. Only the relayer may try a refused one.
    function retry(Message calldata message) external;

    /// @notice Sends a deposit that could not be delivered back to its sender, who must be the caller.
    function refund(Message calldata message) external returns (bytes32 withdrawalId);

    /// @notice Takes a Gateway's next message. Whether it runs, fails or is refused, the one after it is next.
    function deliver(Message calldata message, bool isAllowed) external;

    /// @notice Takes a call that the node made out of another chain's block.
    /// @dev Its `sender` names the watcher, its `nonce` the block and the call's place in it, and `previousId` is the
    /// block's hash. Nonces need only rise.
    function deliverObserved(Message calldata message) external;

    /// @notice Ties a chain to its Gateway, for good, and says whether messages may be sent there.
    function openRoute(uint256 chainId, address gateway, bool isWritable) external;

    function setRelayer(address next) external;

    /// @notice After a reorg that undid delivered messages, says where the Gateway's new history goes on.
    function realign(uint256 chainId, uint64 count, bytes32 lastId) external;
}

// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable, Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {StorageSlot} from "@openzeppelin/contracts/utils/StorageSlot.sol";
import {NATIVE_COIN} from "../interfaces/Constants.sol";
import {Lane, Message} from "../interfaces/crosschain/IEndpoint.sol";
import {IExecutor} from "../interfaces/crosschain/IExecutor.sol";
import {IMailbox} from "../interfaces/crosschain/IMailbox.sol";
import {TransferLib} from "../libraries/TransferLib.sol";
import {BridgedToken} from "./BridgedToken.sol";
import {Endpoint} from "./Endpoint.sol";

/// @title Delivers what the Gateways take in, and records what is to go back to them
contract Mailbox is IMailbox, Endpoint, Ownable2Step {
    struct Route {
        address gateway;
        bool isWritable;
    }

    struct Asset {
        uint256 chainId;
        address token;
    }

    /// @dev Enough to create a bridged token.
    uint256 private constant TRANSFER_GAS = 1_000_000;
    /// @dev Enough to carry the largest call as far as its recipient.
    uint256 private constant CALL_OVERHEAD = 100_000;

    /// @notice The chain whose coin is this chain's coin too. Any other chain's coin arrives as a token.
    uint256 public immutable settlementChainId; // solhint-disable-line immutable-vars-naming

    address public relayer;
    mapping(uint256 chainId => Route) public routes;
    mapping(uint256 chainId => Lane) public posted;
    mapping(uint256 chainId => Lane) public received;
    mapping(uint256 chainId => mapping(address watcher => Lane)) public observed;
    mapping(bytes32 id => Delivery) public deliveryOf;
    mapping(uint256 chainId => mapping(address remoteToken => BridgedToken)) public bridgedToken;
    mapping(address token => Asset) public assetOf;

    modifier onlyRelayer() {
        if (msg.sender != relayer) revert NotRelayer(msg.sender);
        _;
    }

    constructor(uint256 coinChainId, address firstOwner, address firstRelayer) Ownable(firstOwner) {
        settlementChainId = coinChainId;
        relayer = firstRelayer;
    }

    function withdraw(address token, uint256 amount, address recipient) external payable returns (bytes32 id) {
        _checkValue(token, amount);
        Asset memory asset = token == NATIVE_COIN ? Asset(settlementChainId, NATIVE_COIN) : assetOf[token];
        if (asset.chainId == 0) revert NotBridged(token);

        if (token != NATIVE_COIN) BridgedToken(token).burn(msg.sender, amount);
        return _send(asset.chainId, _newTransfer(asset.token, amount, recipient, routes[asset.chainId].gateway));
    }

    function post(
        uint256 chainId,
        address recipient,
        bytes calldata data,
        uint32 gasLimit
    ) external returns (bytes32 id) {
        return _send(chainId, _newCall(recipient, data, gasLimit));
    }

    function retry(Message calldata message) external {
        bytes32 id = _idOf(message);
        Delivery status = deliveryOf[id];
        bool mayRetry = status == Delivery.Failed || (status == Delivery.Refused && msg.sender == relayer);
        if (!mayRetry) revert NotRetryable(id, status);

        deliveryOf[id] = Delivery.Delivered;
        emit MessageDelivered(id);

        _carryOut(message);
    }

    function refund(Message calldata message) external returns (bytes32 withdrawalId) {
        bytes32 id = _idOf(message);
        bool isUndelivered = deliveryOf[id] == Delivery.Failed || deliveryOf[id] == Delivery.Refused;
        if (!isUndelivered || message.amount == 0 || msg.sender != message.sender) revert NotRefundable(id);

        deliveryOf[id] = Delivery.Refunded;
        Message memory back = _newTransfer(message.token, message.amount, message.sender, message.gateway);
        withdrawalId = _send(message.sourceChainId, back);
        emit DepositReturned(id, withdrawalId);
    }

    function deliver(Message calldata message, bool isAllowed) external onlyRelayer {
        address gateway = routes[message.sourceChainId].gateway;
        if (message.targetChainId != block.chainid || gateway == address(0) || message.gateway != gateway) {
            revert WrongDestination();
        }
        Lane storage lane = received[message.sourceChainId];
        if (message.nonce != lane.count || message.previousId != lane.lastId) revert MessageOutOfOrder(lane.count);

        bytes32 id = _idOf(message);
        (lane.count, lane.lastId) = (message.nonce + 1, id);

        // A realignment can bring a message round again.
        if (deliveryOf[id] != Delivery.None) return;
        if (isAllowed) _try(id, message);
        else _fail(id, message, Delivery.Refused);
    }

    function deliverObserved(Message calldata message) external onlyRelayer {
        if (message.targetChainId != block.chainid || message.gateway != address(0) || message.amount != 0) {
            revert WrongDestination();
        }
        Lane storage lane = observed[message.sourceChainId][message.sender];
        if (message.nonce < lane.count) revert MessageOutOfOrder(lane.count);

        (lane.count, lane.lastId) = (message.nonce + 1, message.previousId);

        _try(_idOf(message), message);
    }

    /// @notice Only for the Mailbox itself, which needs a call of its own to undo a delivery that fails halfway.
    function carryOut(Message calldata message) external {
        if (msg.sender != address(this)) revert NotMailbox(msg.sender);
        _carryOut(message);
    }

    function openRoute(uint256 chainId, address gateway, bool isWritable) external onlyRelayer {
        address known = routes[chainId].gateway;
        if (chainId == 0 || gateway == address(0)) revert WrongDestination();
        if (known != address(0) && known != gateway) revert GatewayFixed(chainId, known);

        routes[chainId] = Route(gateway, isWritable);
        emit RouteOpened(chainId, gateway, isWritable);
    }

    function setRelayer(address next) external onlyOwner {
        relayer = next;
        emit RelayerChanged(next);
    }

    function realign(uint256 chainId, uint64 count, bytes32 lastId) external onlyOwner {
        received[chainId] = Lane(count, lastId);
        emit Realigned(chainId, count, lastId);
    }

    function _send(uint256 chainId, Message memory message) private returns (bytes32 id) {
        Route memory route = routes[chainId];
        if (!route.isWritable) revert ChainNotWritable(chainId);

        (message.targetChainId, message.gateway) = (chainId, route.gateway);
        id = _post(posted[chainId], message);
        // The Gateway proves this slot. It needs no knowledge of the layout, and no mapping's slot can collide with it.
        StorageSlot.getBytes32Slot(id).value = id;
    }

    function _try(bytes32 id, Message calldata message) private {
        deliveryOf[id] = Delivery.Delivered;

        // Each call on the way to the recipient keeps back a 64th.
        uint256 budget = message.amount == 0 ? (uint256(message.gasLimit) * 17) / 16 + CALL_OVERHEAD : TRANSFER_GAS;
        try this.carryOut{gas: budget}(message) {
            emit MessageDelivered(id);
        } catch {
            _fail(id, message, Delivery.Failed);
        }
    }

    function _fail(bytes32 id, Message calldata message, Delivery status) private {
        deliveryOf[id] = status;
        emit DeliveryFailed(id, message);
    }

    function _carryOut(Message calldata message) private {
        if (message.amount == 0) {
            executor.execute(message);
        } else if (message.token != NATIVE_COIN || message.sourceChainId != settlementChainId) {
            _tokenFor(message).mint(message.recipient, message.amount);
        } else if (!TransferLib.trySend(NATIVE_COIN, message.recipient, message.amount, gasleft())) {
            revert IExecutor.CallFailed(message.recipient);
        }
    }

    function _tokenFor(Message calldata message) private returns (BridgedToken token) {
        token = bridgedToken[message.sourceChainId][message.token];
        if (address(token) != address(0)) return token;

        (string memory name, string memory symbol, uint8 decimals) = abi.decode(message.data, (string, string, uint8));
        token = new BridgedToken(name, symbol, decimals);
        bridgedToken[message.sourceChainId][message.token] = token;
        assetOf[address(token)] = Asset(message.sourceChainId, message.token);
        emit TokenBridged(message.sourceChainId, message.token, address(token));
    }
}

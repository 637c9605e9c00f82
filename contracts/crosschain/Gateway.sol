// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable, Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {TrieProof} from "@openzeppelin/contracts/utils/cryptography/TrieProof.sol";
import {Pausable} from "@openzeppelin/contracts/utils/Pausable.sol";
import {RLP} from "@openzeppelin/contracts/utils/RLP.sol";
import {NATIVE_COIN} from "../interfaces/Constants.sol";
import {Lane, Message} from "../interfaces/crosschain/IEndpoint.sol";
import {IGateway} from "../interfaces/crosschain/IGateway.sol";
import {IAppChainAnchor} from "../interfaces/IAppChainAnchor.sol";
import {MetadataLib} from "../libraries/MetadataLib.sol";
import {Credits} from "../messaging/Credits.sol";
import {Endpoint} from "./Endpoint.sol";

/// @title Takes deposits and calls for an appchain, and carries out what the appchain sends back
contract Gateway is IGateway, Endpoint, Credits, Ownable2Step, Pausable {
    /// @dev An account is the list of its nonce, balance, storage root and code hash.
    uint256 private constant STORAGE_ROOT_FIELD = 2;

    // solhint-disable immutable-vars-naming
    IAppChainAnchor public immutable anchor;
    uint256 public immutable appChainId;
    address public immutable mailbox;
    // solhint-enable immutable-vars-naming

    Lane public posted;
    /// @notice All that was ever paid in through `back`.
    uint256 public backing;
    /// @notice What is held for the appchain. With the credits, it never exceeds the balance.
    mapping(address token => uint256) public locked;
    mapping(bytes32 id => bool) public isExecuted;

    constructor(IAppChainAnchor appChainAnchor, address appChainMailbox, address firstOwner) Ownable(firstOwner) {
        anchor = appChainAnchor;
        appChainId = appChainAnchor.appChainId();
        mailbox = appChainMailbox;
    }

    function deposit(
        address token,
        uint256 amount,
        address recipient
    ) external payable whenNotPaused nonReentrant returns (bytes32 id) {
        _checkValue(token, amount);
        bytes memory metadata = MetadataLib.describe(token);
        uint256 received = token == NATIVE_COIN ? amount : _pull(IERC20(token), amount);

        locked[token] += received;
        Message memory message = _newTransfer(token, received, recipient, mailbox);
        message.data = metadata;
        return _send(message);
    }

    function post(address recipient, bytes calldata data, uint32 gasLimit) external returns (bytes32 id) {
        return _send(_newCall(recipient, data, gasLimit));
    }

    function back() external payable {
        backing += msg.value;
        locked[NATIVE_COIN] += msg.value;
        emit Backed(msg.sender, msg.value);
    }

    function execute(Message calldata message, MessageProof calldata proof) external whenNotPaused {
        if (
            message.sourceChainId != appChainId ||
            message.targetChainId != block.chainid ||
            message.gateway != address(this)
        ) revert WrongDestination();
        bytes32 id = _idOf(message);
        if (isExecuted[id]) revert AlreadyExecuted(id);
        if (!_wasPosted(id, proof)) revert InvalidProof();

        isExecuted[id] = true;
        emit MessageExecuted(id);

        if (message.amount == 0) executor.execute(message);
        else _release(message.token, message.recipient, message.amount);
    }

    function pause() external onlyOwner {
        _pause();
    }

    function unpause() external onlyOwner {
        _unpause();
    }

    function _send(Message memory message) private returns (bytes32 id) {
        (message.targetChainId, message.gateway) = (appChainId, address(this));
        return _post(posted, message);
    }

    function _pull(IERC20 token, uint256 amount) private returns (uint256 received) {
        uint256 held = token.balanceOf(address(this));
        SafeERC20.safeTransferFrom(token, msg.sender, address(this), amount);
        return token.balanceOf(address(this)) - held;
    }

    /// @dev Shares its guard with `deposit`, which measures a balance.
    function _release(address token, address recipient, uint256 amount) private nonReentrant {
        if (amount > locked[token]) revert ExceedsLocked(token, amount, locked[token]);
        locked[token] -= amount;
        _payOrCredit(token, recipient, amount);
    }

    /// @dev The Mailbox keeps each id that it posts in the slot of that number.
    function _wasPosted(bytes32 id, MessageProof calldata proof) private view returns (bool) {
        bytes32 stateRoot = anchor.settledStateRoot(proof.blockNumber);
        (bytes memory account, TrieProof.ProofError fault) = TrieProof.tryTraverse(
            stateRoot,
            bytes.concat(keccak256(abi.encodePacked(mailbox))),
            proof.accountProof
        );
        if (fault != TrieProof.ProofError.NO_ERROR) return false;

        bytes32 storageRoot = RLP.readBytes32(RLP.decodeList(account)[STORAGE_ROOT_FIELD]);
        bytes memory slot = bytes.concat(keccak256(abi.encode(id)));
        return TrieProof.verify(RLP.encode(uint256(id)), storageRoot, slot, proof.storageProof);
    }
}

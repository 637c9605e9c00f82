// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ITextErrors} from "../ITextErrors.sol";

/// @title Errors that several of the registry's subjects share
interface IRegistryErrors is ITextErrors {
    /// @notice The caller lacks the role, permission or ownership that the call needs.
    error NotAuthorized();
    /// @notice No application has this id.
    error ApplicationNotFound();
    /// @notice No topic has this id.
    error TopicNotFound();
    /// @notice Another application, or another topic of this application, has the name.
    error NameTaken();
    /// @notice The account is not a member of the application.
    error NotMember();
    /// @notice The roles of an application's owner and the permission of a topic's owner are fixed.
    error CannotChangeOwner();
    /// @notice A nickname has at most 64 bytes.
    error NicknameTooLong();
    /// @notice A fee token or an identity registry must be a deployed contract.
    error NotAContract(address account);
}

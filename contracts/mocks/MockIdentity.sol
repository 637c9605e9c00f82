// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @title An outside identity registry that offers nothing but `ownerOf`
contract MockIdentity {
    mapping(uint256 tokenId => address) private _owners;

    error UnknownToken();

    /// @notice Gives the token to `to`; the zero address burns it.
    function mint(address to, uint256 tokenId) external {
        _owners[tokenId] = to;
    }

    function ownerOf(uint256 tokenId) external view returns (address owner) {
        owner = _owners[tokenId];
        if (owner == address(0)) revert UnknownToken();
    }
}

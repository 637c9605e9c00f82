export { deployContracts, type DeployOptions } from './deploy-contracts';
export { readIgnitionDeployment } from './record';
export { deploySettlement, type DeploySettlementOptions } from './deploy-settlement';

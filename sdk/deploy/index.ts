export { deployContracts, type DeployOptions } from './deploy-contracts';
export { readIgnitionDeployment } from './record';

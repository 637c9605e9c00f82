import './no-eval';

export { AppChain, checkProof } from '../appchain';

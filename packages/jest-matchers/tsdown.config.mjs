import { library } from '../../tsdown.base.mjs';

export default library({ index: 'src/index.ts', setup: 'src/setup.ts' }, { deps: { neverBundle: ['expect'] } });

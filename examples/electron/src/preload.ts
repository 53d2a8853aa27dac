import { exposeConfiguration } from 'varistore/electron/preload';

exposeConfiguration();

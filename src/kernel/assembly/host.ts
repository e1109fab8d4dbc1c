/** True once the fit should give up. */
export declare function stopped(): bool;

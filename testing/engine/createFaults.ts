import type { Clock } from "./runtime/Clock";

/** A service that all servers share, and that a test can make misbehave. */
interface Service<Conditions, Interceptor> {
	readonly clock: Clock;
	conditions: Conditions;
	outageEnds: number;
	/** Replaced and never changed, because scripts run while it is walked. */
	interceptors: ReadonlyArray<Interceptor>;
}

/** The controls that MessagingService and DataStores have in common. */
export function createFaults<Conditions extends object, Interceptor extends Callback>(
	service: Service<Conditions, Interceptor>,
	check: (conditions: Partial<Conditions>) => Partial<Conditions>,
) {
	return {
		set: (conditions: Partial<Conditions>): void => {
			service.conditions = { ...service.conditions, ...check(conditions) };
		},
		outage: (seconds: number): void => {
			if (!typeIs(seconds, "number")) error(`outage takes a number of seconds, got ${typeOf(seconds)}`, 0);
			service.outageEnds = service.clock.now + seconds;
		},
		intercept: (interceptor: Interceptor): (() => void) => {
			service.interceptors = [...service.interceptors, interceptor];
			return () => {
				service.interceptors = service.interceptors.filter((other) => other !== interceptor);
			};
		},
	};
}

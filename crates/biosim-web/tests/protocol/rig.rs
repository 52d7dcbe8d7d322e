use biosim_device::{Config, Instrument, NoFilters, SampleQueue};
use biosim_web::{Access, Monitor, Session};
use serde_json::{Value, json};

pub type Client = Session<'static, 4>;

pub struct Rig {
    queue: &'static SampleQueue,
    pub instrument: Instrument<'static, NoFilters>,
    pub monitor: &'static Monitor<4>,
}

impl Rig {
    pub fn new(access: Access) -> (Self, Client) {
        let queue = Box::leak(Box::default());
        let mut instrument = Instrument::new(queue, Config::new(8), NoFilters).unwrap();
        instrument.keep_scenarios_in(Box::leak(Box::default()));
        let mut rig =
            Self { queue, instrument, monitor: Box::leak(Box::new(Monitor::new(access))) };
        rig.run_ms(1);
        let client = rig.monitor.connect().unwrap();
        (rig, client)
    }

    pub fn playing(signal: &str) -> (Self, Client) {
        let (mut rig, mut client) = Self::new(Access::OPEN);
        assert_eq!(rig.ask(&mut client, json!({"type": "start", "signal": signal})), Ok(()));
        rig.listen_ms(&mut client, 2000);
        (rig, client)
    }

    pub fn run_ms(&mut self, ms: usize) {
        for _ in 0..ms {
            (0..4).for_each(|_| _ = self.queue.next_code());
            self.instrument.poll();
            self.monitor.poll(&mut self.instrument);
        }
    }

    pub fn listen_ms(&mut self, client: &mut Client, ms: usize) -> Vec<Value> {
        let mut heard = Vec::new();
        for _ in 0..ms / 10 {
            self.run_ms(10);
            while let Some(text) = client.next_message() {
                heard.push(serde_json::from_str(text).unwrap());
            }
        }
        heard
    }

    pub fn ask(&mut self, client: &mut Client, command: impl ToString) -> Result<(), String> {
        assert!(client.receive(&command.to_string()));
        let heard = self.listen_ms(client, 30);
        let [result] = of_type(&heard, "result")[..] else { panic!("{heard:?}") };
        assert_eq!(result["ok"], result["error"].is_null());
        result["error"].as_str().map_or(Ok(()), |reason| Err(reason.to_owned()))
    }
}

pub fn of_type<'a>(messages: &'a [Value], kind: &str) -> Vec<&'a Value> {
    messages.iter().filter(|message| message["type"] == kind).collect()
}

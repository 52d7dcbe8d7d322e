mod ecg;
mod ecgsyn;
mod emg;
mod playback;
mod ppg;
mod resp;
mod wave;

pub use ecg::EcgCondition;
pub use ecgsyn::EcgsynCondition;
pub use emg::EmgCondition;
pub use playback::PlaybackCondition;
pub use ppg::PpgCondition;
pub use resp::RespCondition;
pub use wave::WaveCondition;

//! The async reader has the same procedures, and their futures can go to another thread.

use tagwire_runtime::Dbm;
use tagwire_runtime::access::Bank;
use tagwire_runtime::asynchronous::Reader;
use tagwire_sim::Simulator;

use crate::bench::{dynamic, generated};

macro_rules! session {
    ($model:expr) => {
        let server = Simulator::new(&dynamic("mm")).with_numbered_tags(1).listen("127.0.0.1:0").unwrap();
        let (model, port) = ($model, server.port().to_owned());
        let task = tokio::spawn(async move {
            let mut reader = Reader::open(model, &port).await.unwrap();
            reader.set_timeout(Some(std::time::Duration::from_secs(60)));
            assert!(reader.probe().await.unwrap());
            reader.set_power(Dbm::from_hundredths(2000)).await.unwrap();
            let mut tag = reader.tag(None).await.unwrap();
            tag.write(Bank::User, 0, &[1, 2]).await.unwrap();
            tag.set_epc(&[0xCA, 0xFE]).await.unwrap();
            reader.power().await.unwrap()
        });
        assert_eq!(task.await.unwrap().hundredths(), 2000);
        let tag = server.simulator().tags()[0].clone();
        assert_eq!((tag.epc(), &tag.bank(3).unwrap()[..2]), (&[0xCA, 0xFE][..], &[1, 2][..]));
    };
}

#[tokio::test]
async fn a_spawned_task_probes_configures_and_writes() {
    session!(generated::mm::Model::new());
    session!(dynamic("mm"));
}

//! An opened adapter. Every failure on it becomes an error, so that none can pass for a result.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, mpsc};
use std::time::{Duration, Instant};

use bytemuck::Pod;

use crate::backend::MISCOMPUTED;
use crate::guard::unless_it_panics;
use crate::spelling::{BACKEND, command};
use crate::{Error, Result};

/// A dispatch aims at a few hundredths of a second, so after this long the device is taken to have hung.
const PATIENCE: Duration = Duration::from_secs(300);
/// How often a wait asks whether to go on.
const WAIT: Duration = Duration::from_millis(100);

pub(super) struct Device {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub name: String,
    is_software: bool,
    /// The first failure that wgpu reported.
    failure: Arc<OnceLock<String>>,
    /// Cached by shader source, as one command may scan the same model many times.
    pipelines: Mutex<HashMap<String, wgpu::ComputePipeline>>,
}

/// Work that was submitted, and the buffer into which it copies its results.
pub(super) struct Readback {
    buffer: wgpu::Buffer,
    submission: Option<wgpu::SubmissionIndex>,
    mapped: mpsc::Receiver<Result<(), wgpu::BufferAsyncError>>,
}

impl Device {
    pub(super) fn open(adapter: &wgpu::Adapter, name: String) -> Result<Self> {
        let request = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let opened =
            unless_it_panics(|| pollster::block_on(adapter.request_device(&request)).map_err(|it| it.to_string()));
        let (device, queue) = opened.unwrap_or_else(|| Err("its driver failed".to_owned())).map_err(|error| {
            let mend = format!("update its driver, end the programs that fill it, or use `{}`", BACKEND.with("cpu"));
            Error::Device(format!("the GPU `{name}` cannot be opened: {}; {mend}", error.trim_end_matches('.')))
        })?;
        let failure = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (Arc::clone(&failure), Arc::clone(&failure));
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| _ = on_error.set(error.to_string())));
        device.set_device_lost_callback(move |_, reason| _ = on_loss.set(format!("the device was lost. {reason}")));
        let is_software = adapter.get_info().device_type == wgpu::DeviceType::Cpu;
        Ok(Self { device, queue, name, is_software, failure, pipelines: Mutex::default() })
    }

    pub(super) fn is_software(&self) -> bool {
        self.is_software
    }

    pub(super) fn failed(&self, reason: impl ToString) -> Error {
        let reason = self.failure.get().cloned().unwrap_or_else(|| reason.to_string());
        Error::Device(format!("the GPU `{}` failed: {}", self.name, reason.trim_end_matches([' ', '.', '\n'])))
    }

    pub(super) fn miscomputed(&self, fault: &str) -> Error {
        self.failed(format!("{MISCOMPUTED}: {fault}. Update its driver; `{}` can check it", command("devices")))
    }

    fn check(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |reason| Err(self.failed(reason)))
    }

    /// The largest buffer that a shader can use, in bytes.
    pub(super) fn largest_buffer(&self) -> u64 {
        let limits = self.device.limits();
        limits.max_buffer_size.min(limits.max_storage_buffer_binding_size)
    }

    pub(super) fn buffer(&self, bytes: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: bytes as u64,
            usage,
            mapped_at_creation: false,
        })
    }

    pub(super) fn buffer_of<T: Pod>(&self, content: &[T], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let bytes: &[u8] = bytemuck::cast_slice(content);
        let buffer = self.buffer(bytes.len(), usage | wgpu::BufferUsages::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytes);
        buffer
    }

    /// Buffers in one bind group, numbered from 0.
    pub(super) fn layout(&self, buffers: &[(wgpu::BufferBindingType, bool)]) -> wgpu::BindGroupLayout {
        let entry = |(binding, &(ty, has_dynamic_offset))| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None },
            count: None,
        };
        let entries: Vec<_> = (0..).zip(buffers).map(entry).collect();
        self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
    }

    pub(super) fn bind(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: Vec<wgpu::BindingResource>,
    ) -> wgpu::BindGroup {
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    pub(super) fn pipeline(&self, source: &str, layout: &wgpu::BindGroupLayout) -> Result<wgpu::ComputePipeline> {
        let mut pipelines = self.pipelines.lock().unwrap_or_else(PoisonError::into_inner);
        let pipeline = pipelines.entry(source.to_owned()).or_insert_with(|| {
            let source = wgpu::ShaderSource::Wgsl(source.into());
            let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts: &[Some(layout)], ..Default::default() };
            self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: None,
                layout: Some(&self.device.create_pipeline_layout(&layout)),
                module: &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
                entry_point: Some("main"),
                compilation_options: Default::default(),
                cache: None,
            })
        });
        self.check().map(|()| pipeline.clone())
    }

    /// Submits one dispatch by itself, as drivers time whole submissions.
    pub(super) fn dispatch(
        &self,
        pipeline: &wgpu::ComputePipeline,
        bindings: &wgpu::BindGroup,
        offsets: &[u32],
        workgroups: [u32; 2],
    ) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, bindings, offsets);
        pass.dispatch_workgroups(workgroups[0], workgroups[1], 1);
        drop(pass);
        self.queue.submit([encoder.finish()]);
    }

    /// Zeroes the first `words` of a buffer.
    pub(super) fn clear(&self, buffer: &wgpu::Buffer, words: usize) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.clear_buffer(buffer, 0, Some(4 * words as u64));
        self.queue.submit([encoder.finish()]);
    }

    /// Starts to read ranges of 4-byte words, once the work submitted so far is done. Each read
    /// has a new, zeroed buffer, so that a copy that never ran cannot pass for an earlier one.
    pub(super) fn start_read(&self, words: &[(&wgpu::Buffer, Range<usize>)]) -> Readback {
        let bytes = 4 * words.iter().map(|(_, range)| range.len()).sum::<usize>();
        let buffer = self.buffer(bytes, wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut filled = 0;
        for (source, range) in words {
            encoder.copy_buffer_to_buffer(source, 4 * range.start as u64, &buffer, filled, 4 * range.len() as u64);
            filled += 4 * range.len() as u64;
        }
        let submission = self.queue.submit([encoder.finish()]);
        let (sender, mapped) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| _ = sender.send(outcome));
        Readback { buffer, submission, mapped }
    }

    /// Waits for as long as `goes_on` gives no error.
    pub(super) fn finish_read<T: Pod>(&self, read: Readback, goes_on: &dyn Fn() -> Result<()>) -> Result<Vec<T>> {
        let started = Instant::now();
        loop {
            self.check()?;
            let wait = wgpu::PollType::Wait { submission_index: read.submission.clone(), timeout: Some(WAIT) };
            // wgpu reports a loss, or a lack of memory, during a wait by a panic.
            let outcome = unless_it_panics(|| self.device.poll(wait));
            let mapped = match outcome.ok_or_else(|| self.give_up("it failed during a wait"))? {
                // Another thread's wait may be the one that tells.
                Ok(_) => self.check().map(|()| read.mapped.recv_timeout(WAIT).ok())?,
                Err(wgpu::PollError::Timeout) => None,
                Err(error) => return Err(self.failed(error)),
            };
            if let Some(mapped) = mapped {
                mapped.map_err(|error| self.failed(error))?;
                let bytes = read.buffer.get_mapped_range(..).map_err(|error| self.failed(error))?;
                return Ok(bytemuck::pod_collect_to_vec(&bytes));
            }
            if started.elapsed() > PATIENCE {
                // Dropping the queue would wait for it without end.
                std::mem::forget(self.queue.clone());
                return Err(self.give_up("it has hung"));
            }
            goes_on()?;
        }
    }

    fn give_up(&self, reason: &str) -> Error {
        let _ = self.failure.set(reason.to_owned());
        self.failed(reason)
    }
}
